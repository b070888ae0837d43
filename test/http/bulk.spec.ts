import { ok, scimError } from '../support/client';
import { useMuster } from '../support/muster';
import { add, ENT, members, patchOf, person, remove, replace, times } from '../support/workspace';

const t = useMuster();

const create = (bulkId, attributes) => ({
  method: 'POST',
  path: '/Users',
  bulkId,
  data: person(attributes),
});
const results = async (...args) => (await ok(t.ws.bulk(...args))).Operations;
const statuses = async (...args) => (await results(...args)).map(({ status }) => status).join(' ');
const idOf = ({ location }) => location.split('/').pop();

test('each operation has its result, and the effects that it has alone', async () => {
  const [a, b, c] = await t.ws.createUsers(times(3, () => person()));
  const location = (id) => `${t.muster.url}/scim/v2/Users/${id}`;
  let answer;
  const types = await t.ws.typesOf(async () => {
    answer = await results([
      create('new'),
      { method: 'PUT', path: `/Users/${a}`, data: person() },
      {
        Method: 'patch',
        Path: `/users/${b}/`,
        Data: patchOf({ op: 'Replace', value: { Active: 'False' } }),
      },
      { method: 'DELETE', path: `/Users/${c}` },
      { method: 'DELETE', path: `/Users/${c}` },
    ]);
  });
  expect(answer).toEqual([
    {
      method: 'POST',
      bulkId: 'new',
      location: location(Number(c) + 1),
      version: 'W/"1"',
      status: '201',
    },
    { method: 'PUT', location: location(a), version: 'W/"2"', status: '200' },
    { method: 'PATCH', location: location(b), version: 'W/"2"', status: '200' },
    { method: 'DELETE', location: location(c), status: '204' },
    { method: 'DELETE', location: location(c), status: '404', response: scimError(404).body },
  ]);
  expect(types).toEqual(['user.created', 'user.updated', 'user.deactivated', 'user.deleted']);
});

test('references may point forwards, in data and in paths', async () => {
  const [group, patch, report, boss] = await results([
    {
      method: 'POST',
      path: '/Groups',
      bulkId: 'g',
      data: { displayName: 'bulkId:boss', members: members('bulkId:report') },
    },
    {
      method: 'PATCH',
      path: '/Groups/bulkId:g',
      data: patchOf(add('members', members('bulkId:boss'))),
    },
    create('report', { [ENT]: { manager: 'bulkId:boss' } }),
    create('boss'),
  ]);
  expect(patch.location).toBe(group.location);
  expect(await ok(t.ws.scim.get(`/Groups/${idOf(group)}`))).toMatchObject({
    displayName: 'bulkId:boss',
    members: members(idOf(boss), idOf(report)),
  });
  expect((await t.ws.user(idOf(report)))[ENT]).toEqual({ manager: { value: idOf(boss) } });
});

test('what waits for a reference keeps its order, and lets the others keep theirs', async () => {
  const old = await t.ws.createUser();
  const { id } = await t.ws.createGroup('Team');
  const patch = (path, operation) => ({ method: 'PATCH', path, data: patchOf(operation) });
  const answer = await results([
    patch(`/Groups/${id}`, add('members', 'bulkId:new')),
    patch(`/Groups/${id}`, remove('members[value eq bulkId:new]')),
    patch(`/Groups/${id}`, add('members', 'bulkId:other')),
    patch(`/Groups/${id}`, replace('displayName', 'bulkId:text')),
    { method: 'DELETE', path: `/Users/${old.id}` },
    create('other'),
    create('new', { userName: old.userName }),
  ]);
  expect(answer.map(({ status }) => status).join(' ')).toBe('200 200 200 200 204 201 201');
  expect(await ok(t.ws.scim.get(`/Groups/${id}`))).toMatchObject({
    displayName: 'bulkId:text',
    members: members(idOf(answer[5])),
  });
});

test('a deactivation does not overtake a waiting change whose path is spelt another way', async () => {
  const { id } = await t.ws.createUser();
  const patch = (path, ...operations) => ({ method: 'PATCH', path, data: patchOf(...operations) });
  const operations = [
    patch(`/Users/${id}`, replace('manager', 'bulkId:boss'), replace('active', true)),
    patch(`/scim/v2/users/${id}/`, replace('active', false)),
    create('boss'),
  ];
  expect(await statuses(operations)).toBe('200 200 201');
  expect((await t.ws.user(id)).active).toBe(false);
});

test('cycles, and references to what failed or is not there, are refused', async () => {
  const managedBy = (bulkId, other) => create(bulkId, { manager: `bulkId:${other}` });
  const operations = [
    managedBy('a', 'b'),
    managedBy('b', 'a'),
    managedBy('c', 'c'),
    managedBy('d', 'a'),
    managedBy('e', 'nobody'),
    create('f'),
  ];
  expect(await statuses(operations)).toBe('409 409 409 409 400 201');
  expect((await t.ws.list()).totalResults).toBe(1);
});

test('operations run in order, and one that is wrong fails alone', async () => {
  const { id, userName } = await t.ws.createUser();
  expect(
    await statuses([
      create('early', { userName }),
      { method: 'DELETE', path: `/Users/${id}`, version: 'W/"9"' },
      { method: 'DELETE', path: `/Users/${id}`, version: 'W/"1"' },
      create('late', { userName }),
      create(undefined),
      { method: 'GET', path: '/Users' },
      { method: 'DELETE', path: '/Users' },
      { method: 'POST', path: '/Robots', bulkId: 'r' },
      null,
    ]),
  ).toBe('409 412 204 201 400 400 405 404 400');
});

test('failOnErrors stops the rest, and a deactivation left undone is an event', async () => {
  const { id } = await t.ws.createUser();
  const bad = (bulkId) => create(bulkId, { userName: '' });
  const leaver = { method: 'PATCH', path: `/Users/${id}`, data: patchOf(replace('active', false)) };
  const types = await t.ws.typesOf(async () => {
    expect(
      await statuses([create('a'), bad('b'), create('c'), bad('d'), create('e'), leaver], {
        failOnErrors: 2,
      }),
    ).toBe('201 400 201 400');
  });
  expect(types).toEqual(['user.created', 'user.created', 'user.deactivation_refused']);
});

test('seats and the owner hold in Bulk', async () => {
  const ws = await t.muster.workspace({
    plan: { seats: { regular: 3 } },
    owner: { userName: 'ada@example.com', givenName: 'A', familyName: 'S' },
  });
  const { Operations } = await ok(
    ws.bulk([
      { method: 'DELETE', path: `/Users/${ws.details.ownerId}` },
      ...times(4, (n) => create(`u${n}`)),
    ]),
  );
  expect(Operations.map(({ status }) => status)).toEqual(['409', '201', '201', '409', '409']);
});

test('a request that is wrong as a whole changes nothing', async () => {
  expect(await t.ws.bulk([create('a'), create('a')])).toMatchObject(
    scimError(400, 'invalidValue', /twice/),
  );
  expect(await t.ws.bulk([create('a')], { failOnErrors: 'soon' })).toMatchObject(
    scimError(400, 'invalidSyntax'),
  );
  expect(await t.ws.bulk(undefined)).toMatchObject(scimError(400, 'invalidSyntax'));
  expect((await t.ws.list()).totalResults).toBe(0);
});
