import { ok } from '../support/client';
import { useMuster } from '../support/muster';
import { add, members, person, remove, replace } from '../support/workspace';

const t = useMuster();
const problems = () => ok(t.ws.api.get('/requests/problems'));
const post = (attributes) => t.ws.scim.post('/Users', person(attributes));

test.each([
  [
    'A first or last name is missing',
    { requireName: false },
    () => post({ userName: 'a@example.com', name: {} }),
  ],
  [
    'A user name is not an e-mail address',
    { requireEmailUserName: false },
    () => post({ userName: 'requireName' }),
  ],
  [
    'A mapped attribute is unknown',
    { skipUnknownPaths: true },
    ({ id }) => t.ws.patchUser(id, replace('shoeSize', '9')),
  ],
  [
    'A user type is not a licence',
    { unknownUserType: 'plan' },
    () => post({ userName: 'a@example.com', userType: 'Employee' }),
  ],
  [
    'A group came without its list of members',
    { clearMembersWhenOmitted: true },
    (_, group) => t.ws.scim.put(`/Groups/${group.id}`, { displayName: 'Crew' }),
  ],
])('"%s" offers the setting that mends it', async (title, fix, provoke) => {
  const user = await t.ws.createUser();
  const group = await t.ws.createGroup('Crew', user.id);
  const cause = async () => (await problems()).causes.filter((each) => each.title === title);
  await provoke(user, group);
  expect(await cause()).toMatchObject([{ state: 'open', fix, requests: 1 }]);
  await ok(t.ws.api.patch('', { settings: fix }));
  expect(await cause()).toMatchObject([{ state: 'retry', fix: null }]);
  await ok(provoke(user, group));
  expect(await cause()).toMatchObject([{ state: 'mended' }]);
});

test('other failures and warnings are grouped by cause, with whom they affected', async () => {
  const user = await t.ws.createUser();
  await ok(t.ws.api.patch('', { plan: { seats: { billing: 0 } } }));
  await ok(t.ws.api.put('/owner', { userId: user.id }));
  for (const userName of ['a@example.com', 'b@example.com', 'a@example.com'])
    await post({ userName, userType: 'billing' });
  await t.ws.patchUser(user.id, replace('userType', 'billing'));
  await post({ userName: user.userName });
  await post({ shoeSize: 9 });
  await t.ws.createGroup('Crew', '999999');
  await t.ws.scim.delete(`/Users/${user.id}`);
  for (const filter of ['a eq 1', 'title pr and b eq 2']) await t.ws.scim.get('/Users', { filter });
  await t.ws.scim.get('/Users/999999');
  await ok(t.ws.api.delete(`/tokens/${t.ws.token.id}`));
  await t.ws.scim.get('/Groups');

  const { causes, leavers } = await problems();
  expect(causes[0]).toMatchObject({
    title: 'No seat is free',
    requests: 4,
    affected: 3,
    occurrences: [user.userName, 'a@example.com', 'b@example.com'].map((subject) => ({ subject })),
  });
  expect(
    causes.slice(1).map(({ title, severity, requests }) => [title, severity, requests]),
  ).toEqual([
    ['The token has expired or was revoked', 'error', 1],
    ['A filter is not valid', 'error', 2],
    ['The owner cannot be deleted', 'error', 1],
    ['A name is taken', 'error', 1],
    ['A group has members who were never sent', 'warning', 1],
    ['An unknown attribute was skipped', 'warning', 1],
  ]);
  expect(leavers).toMatchObject([{ userId: user.id, reason: expect.stringContaining('owner') }]);
  const summary = await ok(t.ws.api.get('/requests/summary', { by: 'minute' }));
  const total = (key) => summary.periods.reduce((sum, period) => sum + period[key], 0);
  expect([summary, summary.periods.length, total('requests'), total('failures')]).toMatchObject([
    { users: 2, groups: 1, openLeavers: 1 },
    60,
    13,
    10,
  ]);
});

test('someone who kept access is listed until they have lost it, however old the request', async () => {
  const { id, userName } = await t.ws.createUser({ externalId: 'x7' });
  const group = await t.ws.createGroup('Crew', id);
  await t.ws.patchUser(id, replace('active', false), replace('userType', 'Employee'));
  await t.ws.patchGroup(group.id, remove('members', members('x7')));
  await ok(t.ws.patchUser(id, replace('title', 'Cook')));
  await problems();
  await t.store.sql('DELETE FROM request_log');
  expect(await problems()).toMatchObject({
    openLeavers: 2,
    leavers: [
      { userName, group: 'Crew', fix: null },
      { userName, group: null, fix: { deactivateDespiteErrors: true } },
    ],
  });
  await ok(t.ws.patchGroup(group.id, remove('members', members(id))));
  await ok(t.ws.patchGroup(group.id, add('members', members(id))));
  expect((await problems()).leavers).toMatchObject([{ group: null }]);
  for (const active of [false, true]) {
    await ok(t.ws.patchUser(id, replace('active', active)));
    expect((await problems()).leavers).toEqual([]);
  }
});

test('an error or a warning has its code in the request log, and in a problem detail', async () => {
  const { userName } = await t.ws.createUser();
  await post({ userName });
  await post({ shoeSize: 9, groups: [{ value: 'g1' }] });
  await t.ws.bulk([{ method: 'DELETE', path: '/Users/999999' }]);
  expect((await ok(t.ws.api.get('/requests'))).data).toMatchObject([
    { code: 'not_found', warningCodes: [] },
    { code: 'attribute_skipped', warningCodes: ['attribute_skipped', 'groups_ignored'] },
    { code: 'user_name_taken' },
    { code: null },
  ]);
  const member = { userName, givenName: 'A', familyName: 'B' };
  expect((await t.ws.api.post('/members', member)).body).toMatchObject({
    status: 409,
    code: 'user_name_taken',
  });
});

test("a caller's text does not decide the cause, and a warning without a code has the general one", async () => {
  await post({ userName: 'a@example.com', active: 'No seat is free' });
  await post({ userName: 'b@example.com', name: {} });
  await post({ shoeSize: 9 });
  const causes = async () =>
    (await problems()).causes.map(({ code, requests }) => [code, requests]);
  expect(await causes()).toEqual([
    ['name_required', 1],
    ['invalid_value', 1],
    ['attribute_skipped', 1],
  ]);
  await t.store.sql('UPDATE request_log SET error_code = NULL, warning_codes = NULL');
  expect((await causes()).at(-1)).toEqual(['warning', 1]);
});

test('a failure that has been mended does not hide an open one with the same code', async () => {
  const { id, userName } = await t.ws.createUser();
  await t.ws.scim.put(`/Users/${id}`, person({ userName, title: {} }));
  await t.ws.patchUser(id, replace('active', 'maybe'));
  await ok(t.ws.patchUser(id, replace('active', true)));
  expect((await problems()).causes).toMatchObject([
    { state: 'open', requests: 2, occurrences: [{ message: expect.stringContaining('title') }] },
  ]);
});

test("a Bulk request has the code of its first failed operation, also if that one's answer comes last", async () => {
  const [one, other] = [await t.ws.createUser(), await t.ws.createUser()];
  const Operations = [replace('active', false), replace('userName', other.userName)];
  await t.ws.bulk(
    [one.id, '999999'].map((id) => ({
      method: 'PATCH',
      path: `/Users/${id}`,
      data: { Operations },
    })),
  );
  expect((await ok(t.ws.api.get('/requests'))).data[0].code).toBe('user_name_taken');
});
