import { closed, dismiss, opened, openKinds } from '../support/alerts';
import { ok } from '../support/client';
import { Clock } from '../support/clock';
import { cli, until, useProcesses } from '../support/muster';
import { patchOf, person, replace, times } from '../support/workspace';

const processes = useProcesses();
const [HOUR, DAY] = [3_600_000, 86_400_000];

async function startWithClock() {
  const store = await processes.store();
  const clock = new Clock(store);
  const muster = await processes.start(store, clock.env);
  return {
    store,
    muster,
    ws: await muster.workspace(),
    jump: (offset) => clock.setOffset(offset, muster),
  };
}

test('time alone opens and resolves the alerts about tokens and silence', async () => {
  const { muster, ws, jump } = await startWithClock();
  const { token } = await ws.newToken('scim', {
    expiresAt: new Date(Date.now() + 20 * DAY).toISOString(),
  });
  await ok(ws.api.delete(`/tokens/${ws.token.id}`));
  await ok(muster.client(token).get('/scim/v2/Users'));
  await ok(muster.client(await ws.setupToken()).get('/api/v1/me'));
  expect(await openKinds(ws)).toEqual([]);

  await jump(7 * DAY);
  await opened(ws, 'credential_expiring');
  await jump(21 * DAY);
  await opened(ws, 'no_credential');
  expect(await openKinds(ws)).toEqual(['no_credential']);
  const fresh = await ws.newToken('scim');
  await jump(31 * DAY);
  await opened(ws, 'sync_silent');
  await ok(muster.client(fresh.token).get('/scim/v2/Users'));
  await closed(ws, 'sync_silent');
  expect(await ws.health()).toBe('ok');
});

test('a taken name waits for an hour, removals count for an hour, and closed alerts go after 90 days', async () => {
  const { store, ws, jump } = await startWithClock();
  await ok(ws.api.patch('', { plan: { seats: { regular: 20 } }, settings: { silenceDays: null } }));
  const people = times(20, () => person());
  const ids = await ws.createUsers(people);
  await dismiss(ws, (await opened(ws, 'seats_full'))[0]);
  await ok(ws.api.patch('', { plan: { seats: { regular: 5 } } }));
  await ws.scim.post('/Users', people[19]);
  for (const id of ids.slice(0, 6)) await ok(ws.patchUser(id, replace('active', false)));
  await jump(HOUR - 60_000);
  expect(await openKinds(ws)).toEqual([]);
  await jump(HOUR + 60_000);
  for (const id of ids.slice(6, 12)) await ok(ws.patchUser(id, replace('active', false)));
  await opened(ws, 'sync_failing');
  await ok(ws.patchUser(ids[19], replace('title', 'Cook')));
  expect(await openKinds(ws)).toEqual([]);

  await jump(89 * DAY);
  expect(await ws.alerts({ state: 'resolved' })).toHaveLength(1);
  await jump(91 * DAY);
  for (const state of ['open', 'resolved', 'dismissed'])
    expect(await ws.alerts({ state })).toEqual([]);
  // The dismissed one stays out of sight for as long as the seats are full.
  expect(await store.sql('SELECT kind FROM alerts')).toEqual([{ kind: 'seats_full' }]);
});

test("a failure survives a crash straight after its answer, and the request log's expiry", async () => {
  const { store, muster, ws } = await startWithClock();
  const { id } = await ws.createUser();
  const dead = await ws.newToken('scim');
  await ok(ws.api.delete(`/tokens/${dead.id}`));
  const leave = patchOf(replace('active', false));
  await ws.scim.post('/Users', { userName: 'nameless@example.com' });
  await muster.client(dead.token, '/scim/v2').patch(`/Users/${id}`, leave);
  await muster.stop('SIGKILL');

  const clock = new Clock(store);
  await clock.setOffset(8 * DAY);
  expect(await cli({ ...store.env, ...clock.env }, 'alerts')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('writes_missed'),
  });
  const again = ws.on(await processes.start(store, clock.env));
  expect([await openKinds(again), (await ok(again.api.get('/requests'))).data]).toEqual([
    ['sync_failing', 'writes_missed'],
    [],
  ]);
  expect((await ok(again.api.get('/requests/problems'))).causes).toMatchObject([
    { state: 'open' },
    { state: 'open' },
  ]);
  expect(await store.dump()).not.toContain('nameless');
  await ok(again.scim.patch(`/Users/${id}`, leave));
  await again.createUser({ userName: 'nameless@example.com' });
  expect(await openKinds(again)).toEqual([]);
});

test('a write with an expired access token is missed, also after its client has renewed', async () => {
  const { muster, ws, jump } = await startWithClock();
  const { id } = await ws.createUser();
  const { clientId, clientSecret } = await ok(ws.api.post('/clients', { name: 'Entra ID' }));
  const renew = () => ok(muster.requestToken({ client_id: clientId, client_secret: clientSecret }));
  const old = await renew();
  await jump(2 * HOUR);
  await renew();
  await muster.client(old.access_token, '/scim/v2').delete(`/Users/${id}`);
  expect(await opened(ws, 'writes_missed')).toMatchObject([{ userIds: [id] }]);
});

test('two instances open each alert once, and a retry counts on either', async () => {
  const store = await processes.store();
  const one = await (await processes.start(store)).workspace();
  const other = one.on(await processes.start(store));
  const ids = await one.createUsers(times(8, () => person()));
  await Promise.all(
    ids.flatMap((id) => [one, other].map((ws) => ws.patchUser(id, replace('/active', false)))),
  );
  await Promise.all([
    one.alerts(),
    other.alerts(),
    opened(one, 'leaver_has_access', 8),
    opened(other, 'sync_failing'),
  ]);
  for (const id of ids) await ok(other.patchUser(id, replace('active', false)));
  for (const kind of ['leaver_has_access', 'sync_failing']) await closed(one, kind);
  const types = (await one.events({ type: 'alert.*' })).map(({ type }) => type);
  expect(types.sort()).toEqual([
    ...times(9, () => 'alert.opened'),
    ...times(9, () => 'alert.resolved'),
  ]);
});

test('an upgrade opens alerts for what is still wrong, and none for what is past', async () => {
  const store = await processes.store();
  const clock = new Clock(store);
  const first = await processes.start(store, clock.env);
  const ws = await first.workspace();
  const ids = await ws.createUsers(
    times(16, (n) => person({ externalId: n < 2 ? 'same' : `x${n}` })),
  );
  for (const id of ids.slice(2, 4)) await ws.patchUser(id, replace('/active', false));
  for (const active of [false, true]) await ok(ws.patchUser(ids[3], replace('active', active)));
  await ok(ws.patchUser(ids[3], replace('externalId', 'other')));
  for (const id of ids.slice(4)) await ok(ws.patchUser(id, replace('active', false)));
  const dead = await ws.newToken('scim');
  await ok(ws.api.delete(`/tokens/${dead.id}`));
  await first
    .client(dead.token, '/scim/v2')
    .patch(`/Users/${ids[0]}`, patchOf(replace('active', false)));
  await ok(ws.patchUser(ids[0], replace('title', 'Cook')));
  await first.stop();

  // This leaves the data as a release without alerts would have.
  const tables = [
    'alerts',
    'alert_watches',
    'alert_evidence',
    'recent_removals',
    'request_failures',
  ];
  const columns = {
    workspaces: ['health', 'removal_threshold', 'silence_days'],
    webhooks: ['format', 'is_given_up', 'failed_attempts'],
  };
  await store.sql(
    [
      'DROP INDEX workspaces_by_health',
      ...tables.map((table) => `DROP TABLE ${table}`),
      ...Object.entries(columns).flatMap(([table, names]) =>
        names.map((name) => `ALTER TABLE ${table} DROP COLUMN ${name}`),
      ),
      "DELETE FROM migrations WHERE name LIKE 'Alerts%'",
    ].join(';'),
  );
  const [{ seq }] = await store.sql(
    `SELECT audit_seq AS seq FROM workspaces WHERE slug = '${ws.slug}'`,
  );
  await clock.setOffset(2 * HOUR);
  const upgraded = ws.on(await processes.start(store, clock.env));
  await until(async () => (await upgraded.alerts()).length >= 4);
  const summary = ({ kind, userIds }) => [kind, userIds];
  expect((await upgraded.alerts()).map(summary).sort()).toEqual([
    ['leaver_has_access', [ids[2]]],
    ['possible_duplicate', ids.slice(0, 2)],
    ['sync_failing', [ids[0], ids[2]]],
    ['writes_missed', [ids[0]]],
  ]);
  expect((await upgraded.allEvents({ after: seq })).map(({ type }) => type)).toEqual(
    times(4, () => 'alert.opened'),
  );
});
