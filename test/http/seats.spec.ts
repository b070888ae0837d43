import { ok, scimError } from '../support/client';
import { useMuster } from '../support/muster';
import { person, remove, replace, times } from '../support/workspace';

const t = useMuster();
const OWNER = { userName: 'ada@example.com', givenName: 'Ada', familyName: 'Stone' };

const withPlan = (seats, rest) => t.muster.workspace({ plan: { seats, ...rest } });
const putWithoutType = (ws, user, changes) =>
  ws.scim.put(`/Users/${user.id}`, { ...user, userType: undefined, active: undefined, ...changes });
const typeAfter = async (answer) => (await ok(answer)).userType;

test('60 creates at once for 7 seats give exactly 7 users', async () => {
  const ws = await withPlan({ regular: 7 });
  const answers = await Promise.all(times(60, () => ws.scim.post('/Users', person())));
  expect(answers.map(({ status }) => status).sort()).toEqual([
    ...times(7, () => 201),
    ...times(53, () => 409),
  ]);
  expect((await ws.list()).Resources).toHaveLength(7);
  expect(await ok(ws.api.get('/seats'))).toEqual({
    regular: { limit: 7, used: 7 },
    'read-only': { limit: null, used: 0 },
    billing: { limit: null, used: 0 },
  });
  expect(await ws.events()).toHaveLength(2 + 7 + 53);
  await ws.expectWholeChain();
});

test('reactivations and upgrades at once share the free seats', async () => {
  const ws = await withPlan({ regular: 3 });
  const ids = await ws.createUsers(
    times(20, (n) => person(n % 2 ? { active: false } : { userType: 'billing' })),
  );
  const answers = await Promise.all(
    ids.map((id) => ws.patchUser(id, replace('active', true), replace('userType', 'regular'))),
  );
  expect(answers.filter(({ status }) => status === 200)).toHaveLength(3);
  expect(await ws.find('active eq true and userType eq "regular"')).toHaveLength(3);
});

test.each([
  ['REGULAR', 'regular'],
  ['Read-Only', 'read-only'],
  ['ReadOnly', 'read-only'],
  ['billing', 'billing'],
])('userType %s is %s', async (userType, expected) => {
  expect((await t.ws.createUser({ userType })).userType).toBe(expected);
  expect((await t.ws.used())[expected]).toBe(1);
});

test.each(['Employee', 'constructor', 3])(
  'userType %j is refused with the three that exist',
  async (userType) => {
    expect(await t.ws.scim.post('/Users', person({ userType }))).toMatchObject(
      scimError(400, 'invalidValue', /regular, read-only, billing/),
    );
  },
);

test('a stated type is refused, never swapped, and the refusal changes nothing', async () => {
  const ws = await withPlan({ regular: 1 }, { whenFull: 'read-only' });
  const holder = await ws.createUser();
  const other = await ws.createUser({ userType: 'billing' });
  const before = [await ws.list(), await ws.used()];
  for (const answer of [
    await ws.scim.post('/Users', person({ userType: 'regular' })),
    await ws.patchUser(other.id, replace('title', 'x'), replace('userType', 'regular')),
    await ws.scim.put(`/Users/${other.id}`, { ...other, userType: 'regular' }),
  ]) {
    expect(answer).toMatchObject(scimError(409, undefined, /regular.*limit is 1/));
    expect(answer.body.scimType).toBeUndefined();
  }
  expect(
    await ws.scim.post('/Users', person({ userName: holder.userName, userType: 'regular' })),
  ).toMatchObject(scimError(409, 'uniqueness'));
  expect([await ws.list(), await ws.used()]).toEqual(before);
});

test('with none stated, the plan decides', async () => {
  const ws = await withPlan(
    { billing: 1, 'read-only': 1 },
    { defaultUserType: 'billing', whenFull: 'read-only' },
  );
  expect([
    (await ws.createUser()).userType,
    (await ws.createUser({ userType: null })).userType,
  ]).toEqual(['billing', 'read-only']);
  expect(await ws.scim.post('/Users', person())).toMatchObject(
    scimError(409, undefined, /billing/),
  );
  expect(await ws.createUser({ active: false })).toMatchObject({
    userType: 'billing',
    active: false,
  });
  expect(await ws.used()).toEqual({ regular: 0, 'read-only': 1, billing: 1 });
});

describe('a user who fell back', () => {
  let ws, holder, user;
  const freeSeat = () => ok(ws.scim.delete(`/Users/${holder.id}`));
  beforeEach(async () => {
    ws = await withPlan({ regular: 1 }, { whenFull: 'read-only' });
    [holder, user] = [await ws.createUser(), await ws.createUser()];
  });

  test('is lifted by a PUT without userType once a seat is free, and not by a PATCH', async () => {
    expect(await typeAfter(putWithoutType(ws, user))).toBe('read-only');
    await freeSeat();
    expect(await typeAfter(ws.patchUser(user.id, replace('title', 'x')))).toBe('read-only');
    const [event] = await ws.eventsOf(() => putWithoutType(ws, user, { title: 'x' }));
    expect(event).toMatchObject({
      type: 'license.changed',
      details: { from: 'read-only', to: 'regular' },
    });
    expect(await ws.used()).toEqual({ regular: 1, 'read-only': 0, billing: 0 });
  });

  test('is lifted by a reactivation', async () => {
    await ok(ws.patchUser(user.id, replace('active', false)));
    await freeSeat();
    expect(await typeAfter(ws.patchUser(user.id, replace('active', true)))).toBe('regular');
  });

  test('stays once read-only has been stated, until userType is removed', async () => {
    await ok(ws.patchUser(user.id, replace('userType', 'read-only')));
    await freeSeat();
    expect(await typeAfter(putWithoutType(ws, user))).toBe('read-only');
    expect(await typeAfter(ws.patchUser(user.id, remove('userType')))).toBe('regular');
  });
});

test('a PUT without userType never lowers a licence', async () => {
  const user = await t.ws.createUser();
  await ok(t.ws.api.patch('', { plan: { defaultUserType: 'read-only', seats: { regular: 0 } } }));
  expect(await typeAfter(putWithoutType(t.ws, user))).toBe('regular');
});

test('reactivation takes a seat by the same rules', async () => {
  const ws = await withPlan({ regular: 1 }, { whenFull: 'read-only' });
  const stated = await ws.createUser({ active: false, userType: 'regular' });
  const chosen = await ws.createUser({ active: false });
  await ws.createUser();
  expect(await ws.patchUser(stated.id, replace('active', true))).toMatchObject(scimError(409));
  expect(await typeAfter(ws.patchUser(chosen.id, replace('active', true)))).toBe('read-only');
});

test('a limit below use evicts nobody, and refuses nothing that takes no seat', async () => {
  const [a, b, c] = await t.ws.createUsers(times(3, () => person()));
  await ok(t.ws.api.patch('', { plan: { seats: { regular: 1, billing: 0 } } }));
  await ok(t.ws.patchUser(a, replace('title', 'x'), replace('userType', 'regular')));
  await ok(t.ws.patchUser(b, replace('active', false), replace('userType', 'billing')));
  await ok(t.ws.scim.delete(`/Users/${c}`));
  expect(await t.ws.used()).toEqual({ regular: 1, 'read-only': 0, billing: 0 });
  expect((await t.ws.scim.post('/Users', person())).status).toBe(409);
});

test('the owner can be deactivated, and deleted only after a transfer', async () => {
  const ws = await t.muster.workspace({ owner: OWNER });
  const { ownerId } = ws.details;
  const events = await ws.eventsOf(async () => {
    expect(await ws.scim.delete(`/Users/${ownerId}`)).toMatchObject(
      scimError(409, undefined, /owner/),
    );
    await ok(ws.patchUser(ownerId, replace('active', false)));
    expect((await ws.scim.delete(`/Users/${ownerId}`)).status).toBe(409);
  });
  expect(events).toMatchObject([
    { type: 'user.deletion_refused' },
    { type: 'user.deactivated', details: { owner: true } },
    { type: 'user.deletion_refused' },
  ]);

  const [inactive, heir] = [await ws.createUser({ active: false }), await ws.createUser()];
  expect((await ws.api.put('/owner', { userId: inactive.id })).status).toBe(409);
  expect((await ok(ws.api.put('/owner', { userId: heir.id }))).ownerId).toBe(heir.id);
  expect((await ws.scim.delete(`/Users/${ownerId}`)).status).toBe(204);
  expect((await ws.scim.delete(`/Users/${heir.id}`)).status).toBe(409);
});
