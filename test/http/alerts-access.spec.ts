import { closed, dismiss, opened, openKinds, settledKinds } from '../support/alerts';
import { ok } from '../support/client';
import { useMuster } from '../support/muster';
import { add, members, person, remove, replace, times } from '../support/workspace';

const t = useMuster();
const refuse = (id) => t.ws.patchUser(id, replace('/active', false));
const deactivate = (id) => ok(t.ws.patchUser(id, replace('active', false)));
const switchOff = (id) => ok(t.ws.api.patch(`/members/${id}`, { active: false }));
const signUp = (userName) =>
  ok(t.ws.api.post('/members', { userName, givenName: 'A', familyName: 'B' }));
const leavers = async () =>
  (await t.ws.alerts({ kind: 'leaver_has_access' })).map(({ target }) => target.id);

describe('leaver_has_access', () => {
  test('opens for a refused deactivation, outlives an unrelated write, and resolves when the operator acts', async () => {
    const { id, userName } = await t.ws.createUser();
    await refuse(id);
    const [alert] = await opened(t.ws, 'leaver_has_access');
    expect(alert).toEqual({
      id: expect.any(String),
      workspace: t.ws.slug,
      kind: 'leaver_has_access',
      severity: 'critical',
      state: 'open',
      target: { type: 'user', id },
      title: 'A leaver still has access',
      detail: expect.stringContaining(userName),
      action: 'deactivate_user',
      userIds: [id],
      users: [{ id, userName }],
      openedAt: expect.any(String),
      closedAt: null,
    });
    await ok(t.ws.patchUser(id, replace('title', 'Cook')));
    expect(await settledKinds(t.ws)).toEqual(['leaver_has_access', 'sync_failing']);
    expect([
      await t.ws.health(),
      (await ok(t.ws.api.get('/requests/problems'))).causes[0].state,
    ]).toEqual(['critical', 'open']);

    await ok(t.ws.api.patch(`/members/${id}`, { active: false }));
    await closed(t.ws, 'leaver_has_access');
    expect([await openKinds(t.ws), await t.ws.health()]).toEqual([[], 'ok']);
    const details = { kind: 'leaver_has_access', severity: 'critical', target: alert.target };
    expect(await t.ws.events({ type: 'alert.*', targetId: alert.id })).toMatchObject([
      { type: 'alert.opened', details },
      { type: 'alert.resolved', details },
    ]);
  });

  test('opens for each member of a refused removal, and again if one is reactivated in the group', async () => {
    const ids = await t.ws.createUsers(times(3, () => person()));
    const group = await t.ws.createGroup('Crew', ...ids);
    await t.ws.patchGroup(group.id, remove('members', members(ids[0], ids[1])), add('nothing', 1));
    expect(await opened(t.ws, 'leaver_has_access', 2)).toMatchObject(
      times(2, () => ({ detail: expect.stringContaining('Crew'), action: null })),
    );
    await ok(t.ws.patchGroup(group.id, remove('members', members(ids[0]))));
    await ok(t.ws.patchGroup(group.id, add('members', members(ids[0]))));
    await deactivate(ids[1]);
    expect(await leavers()).toEqual([]);
    await ok(t.ws.patchUser(ids[1], replace('active', true)));
    expect(await leavers()).toEqual([ids[1]]);
    await ok(t.ws.scim.delete(`/Groups/${group.id}`));
    expect(await leavers()).toEqual([]);
  });

  test('stays dismissed until a new refusal, and the leaver stays among the problems', async () => {
    const { id } = await t.ws.createUser();
    await refuse(id);
    const [alert] = await opened(t.ws, 'leaver_has_access');
    await dismiss(t.ws, alert);
    await ok(t.ws.patchUser(id, replace('title', 'Cook')));
    expect(await leavers()).toEqual([]);
    expect((await ok(t.ws.api.get('/requests/problems'))).leavers).toMatchObject([
      { dismissed: true },
    ]);
    await refuse(id);
    expect((await opened(t.ws, 'leaver_has_access'))[0].id).not.toBe(alert.id);
  });

  test.each([
    ['deactivates', deactivate],
    [
      'fails to deactivate, after which the operator does',
      async (id) => (await refuse(id), switchOff(id)),
    ],
    [
      'deactivates after the application has',
      async (id) => (await switchOff(id), await t.ws.alerts(), deactivate(id)),
    ],
    ['deletes', (id) => ok(t.ws.scim.delete(`/Users/${id}`))],
    [
      'deactivates and strips',
      (id) => ok(t.ws.patchUser(id, replace('active', false), remove('emails'))),
    ],
  ])('opens for the twin of a user whom the provider %s', async (_, leave) => {
    const twin = await signUp('mira@example.com');
    const { id } = await t.ws.createUser({ emails: [{ value: 'MIRA@example.com' }] });
    expect(await opened(t.ws, 'possible_duplicate')).toMatchObject([{ userIds: [twin.id, id] }]);
    await leave(id);
    expect(await leavers()).toEqual([twin.id]);
    expect(await openKinds(t.ws)).toEqual(['leaver_has_access']);
    await ok(t.ws.api.delete(`/members/${twin.id}`));
    await closed(t.ws, 'leaver_has_access');
  });

  test('opens for a leaver who signs up again, and an erasure of the leaver takes only their name away', async () => {
    const { id, userName } = await t.ws.createUser({ emails: [{ value: 'mira@example.com' }] });
    await deactivate(id);
    expect(await leavers()).toEqual([]);
    const twin = await signUp('mira@example.com');
    expect((await opened(t.ws, 'leaver_has_access'))[0].detail).toContain(userName);
    await ok(t.ws.scim.delete(`/Users/${id}`));
    await ok(t.ws.api.post('/audit/erasures', { userId: id }));
    const alerts = await t.ws.alerts();
    expect(alerts).toMatchObject([{ target: { id: twin.id } }]);
    expect(JSON.stringify(alerts)).not.toContain(userName);
  });

  test('does not open when the operator deactivates a twin, or the provider hires someone again', async () => {
    const [first] = await t.ws.createUsers(times(2, () => person({ externalId: 'one' })));
    await opened(t.ws, 'possible_duplicate');
    await ok(t.ws.api.patch(`/members/${first}`, { active: false }));

    const old = await t.ws.createUser({ externalId: 'two' });
    await switchOff(old.id);
    await deactivate(old.id);
    await t.ws.createUser({ externalId: 'two' });
    expect(await openKinds(t.ws)).toEqual([]);
    await ok(t.ws.scim.delete(`/Users/${old.id}`));
    expect(await openKinds(t.ws)).toEqual([]);
  });
});

describe('possible_duplicate', () => {
  test('opens, until it is dismissed, for a new externalId and for a write that names two users', async () => {
    const [one, other] = [await t.ws.createUser({ externalId: 'a' }), await t.ws.createUser()];
    const group = await ok(t.ws.scim.post('/Groups', { displayName: 'Crew', externalId: 'a' }));
    await ok(t.ws.patchUser(one.id, replace('externalId', 'b')));
    await ok(t.ws.patchGroup(group.id, replace('externalId', 'b')));
    await t.ws.patchUser(other.id, replace('userName', one.userName));
    const alerts = await opened(t.ws, 'possible_duplicate', 3);
    expect(alerts.map(({ target }) => target.id).sort()).toEqual(
      [one.id, other.id, group.id].sort(),
    );

    await ok(
      t.ws.patchUser(one.id, replace('externalId', 'c'), replace('userName', 'new@example.com')),
    );
    expect(await t.ws.alerts({ kind: 'possible_duplicate' })).toHaveLength(3);
    for (const alert of alerts) await dismiss(t.ws, alert);
    await ok(t.ws.patchUser(one.id, replace('title', 'Cook')));
    expect(await openKinds(t.ws)).toEqual([]);
  });

  test('leaves an address alone that very many have', async () => {
    await t.ws.createUsers(times(25, () => person({ emails: [{ value: 'desk@example.com' }] })));
    await signUp('someone@example.com');
    expect(await openKinds(t.ws)).toEqual([]);
  });
});

describe('mass_removal', () => {
  test('lists the people, and ends when all are back, deleted ones too', async () => {
    const people = times(30, () => person());
    const ids = await t.ws.createUsers(people);
    for (const id of ids.slice(0, 9)) await deactivate(id);
    await ok(t.ws.patchUser(ids[0], replace('userName', 'a'.repeat(32) + people[0].userName)));
    await ok(t.ws.scim.delete(`/Users/${ids[0]}`));
    await ok(t.ws.api.patch(`/members/${ids[20]}`, { active: false }));
    expect(await openKinds(t.ws)).toEqual([]);

    await ok(t.ws.scim.delete(`/Users/${ids[9]}`));
    const [alert] = await opened(t.ws, 'mass_removal');
    expect(alert.users).toEqual(
      times(10, (n) => ({ id: ids[n], userName: expect.stringContaining(people[n].userName) })),
    );
    for (const id of ids.slice(1, 9)) await ok(t.ws.patchUser(id, replace('active', true)));
    expect(await t.ws.alerts()).toMatchObject([{ id: alert.id, userIds: [ids[0], ids[9]] }]);
    const [, staged] = await t.ws.createUsers([people[0], { ...people[9], active: false }]);
    expect(await t.ws.alerts()).toMatchObject([{ userIds: [ids[9]] }]);
    await ok(t.ws.patchUser(staged, replace('active', true)));
    await closed(t.ws, 'mass_removal');
  });

  test('follows the threshold, and after a dismissal the next leaver does not bring it back', async () => {
    const ids = await t.ws.createUsers(times(10, () => person()));
    for (const id of ids.slice(0, 3)) await deactivate(id);
    const { settings } = await ok(
      t.ws.api.patch('', { settings: { removalThreshold: { count: 3 } } }),
    );
    expect(settings.removalThreshold).toEqual({ count: 3, percent: 20 });
    await dismiss(t.ws, (await opened(t.ws, 'mass_removal'))[0]);
    await deactivate(ids[3]);
    expect(await openKinds(t.ws)).toEqual([]);
  });
});

test('seats_full, owner_inactive and rule_broken follow the workspace', async () => {
  const [owner, other] = await t.ws.createUsers(times(2, () => person()));
  const group = await t.ws.createGroup('Crew');
  await ok(t.ws.api.put('/owner', { userId: owner }));
  await ok(
    t.ws.api.put('/rules', {
      rules: [{ name: 'Leads', when: `groups.value eq "${group.id}"`, role: 'lead' }],
    }),
  );
  await ok(t.ws.api.patch('', { plan: { seats: { regular: 2, billing: 0 } } }));
  await deactivate(owner);
  expect(await openKinds(t.ws)).toEqual(['owner_inactive']);
  await t.ws.createUser();
  await ok(t.ws.scim.delete(`/Groups/${group.id}`));
  expect((await opened(t.ws, 'rule_broken'))[0].detail).toContain('"Leads"');
  expect([await openKinds(t.ws), await t.ws.health()]).toEqual([
    ['owner_inactive', 'rule_broken', 'seats_full'],
    'warning',
  ]);

  await ok(t.ws.api.put('/owner', { userId: other }));
  await ok(t.ws.api.put('/rules', { rules: [] }));
  await ok(t.ws.api.patch('', { plan: { seats: { regular: 3 } } }));
  expect([await openKinds(t.ws), await t.ws.health()]).toEqual([[], 'ok']);
});
