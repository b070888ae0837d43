import { opened } from '../support/alerts';
import { ok } from '../support/client';
import { until, useProcesses } from '../support/muster';
import { Receiver } from '../support/receiver';
import { person, replace, times } from '../support/workspace';

const processes = useProcesses();
const ENV = { MUSTER_WEBHOOK_ALLOW_PRIVATE: 'true' };

async function subscribe(muster, options) {
  const receiver = await Receiver.start();
  processes.defer(() => receiver.stop());
  const hook = await ok(muster.api.post('/webhooks', { url: receiver.url, ...options }));
  const eventsOf = ({ slug }) =>
    receiver.accepted(hook.secret).filter(({ workspace }) => workspace === slug);
  return { hook, eventsOf };
}

test('an installation-wide webhook misses no event while workspaces commit at once on two instances', async () => {
  const store = await processes.store();
  const instances = await Promise.all(times(2, () => processes.start(store, ENV)));
  const [first] = instances;
  const old = await first.workspace();
  const before = (await old.events()).length;
  const [batched, single] = [
    await subscribe(first, { batchSize: 7 }),
    await subscribe(first, { types: ['user.deactivated'] }),
  ];

  const workspaces = [old, ...(await Promise.all(times(3, (n) => instances[n % 2].workspace())))];
  await Promise.all(
    workspaces.flatMap((ws) =>
      instances.map(async (instance) => {
        for (let n = 0; n < 10; n++)
          await ok(
            ws
              .on(instance)
              .patchUser((await ws.on(instance).createUser()).id, replace('active', n % 2 === 0)),
          );
      }),
    ),
  );
  for (const ws of workspaces) {
    // Half of the users have been deactivated, which is the last thing to make an event.
    await opened(ws, 'mass_removal');
    const events = (await ws.allEvents()).slice(ws === old ? before : 0);
    await until(
      () => batched.eventsOf(ws).length >= events.length && single.eventsOf(ws).length >= 10,
    );
    expect([batched.eventsOf(ws), single.eventsOf(ws)]).toEqual([
      events,
      events.filter(({ type }) => type === 'user.deactivated'),
    ]);
  }

  const replay = (body) => first.api.post(`/webhooks/${single.hook.id}/replay`, body);
  const last = single.eventsOf(old).at(-1);
  await ok(replay({ workspace: old.slug, fromSeq: last.seq }));
  await until(() => single.eventsOf(old).length === 11);
  expect([single.eventsOf(old).at(-1), single.eventsOf(workspaces[1]).length]).toEqual([last, 10]);
  for (const body of [{ fromSeq: 1 }, { workspace: old.slug, fromSeq: 9999 }])
    expect((await replay(body)).status).toBe(400);

  const token = await ok(first.api.post('/tokens', { name: 'App', scope: 'app' }));
  await ok(first.api.delete(`/tokens/${token.id}`));
  expect((await first.client(token.token).get('/api/v1/me')).status).toBe(401);
  expect((await ok(first.api.get('/audit/events'))).data.map(({ type }) => type)).toEqual([
    'webhook.created',
    'webhook.created',
    'webhook.replayed',
    'token.created',
    'token.revoked',
  ]);
  expect(await ok(first.api.get('/audit/verify'))).toEqual({ valid: true, events: 5 });
});

test("a deletion leaves nothing of a workspace's people and touches no other, also after a kill halfway", async () => {
  const store = await processes.store();
  const muster = await processes.start(store, ENV);
  const [live, paused] = [
    await subscribe(muster, { types: ['workspace.deleted'] }),
    await subscribe(muster, { types: ['user.deactivated', 'app.*'] }),
  ];
  await ok(muster.api.patch(`/webhooks/${paused.hook.id}`, { enabled: false }));

  const populate = async (mark, count) => {
    const ws = await muster.workspace({
      name: mark,
      owner: { userName: `${mark}@example.com`, givenName: mark, familyName: mark },
    });
    await ok(ws.api.patch('', { settings: { userTypeAliases: { [mark]: 'regular' } } }));
    await ok(
      ws.api.put('/extensions/urn:acme:User', {
        name: mark,
        attributes: [{ name: 'level', type: 'string' }],
      }),
    );
    await ok(
      ws.api.put('/rules', { rules: [{ name: mark, when: `title eq "${mark}"`, role: 'lead' }] }),
    );
    await ok(
      ws.api.post(
        '/members/import',
        ['email,first name,last name', ...times(count, (n) => `${mark}${n}@example.com,A,B`)].join(
          '\n',
        ),
        { 'content-type': 'text/csv' },
      ),
    );
    const { id } = await ws.createUser({ title: mark, 'urn:acme:User': { level: mark } });
    await ws.createGroup(mark, id);
    await ok(ws.patchUser(id, replace('active', false)));
    await ws.scim.delete(`/Users/${ws.details.ownerId}`);
    await ws.newToken('app', { name: mark });
    await ok(ws.api.post('/webhooks', { url: `${muster.url}/${mark}`, types: ['audit.erased'] }));
    await ok(
      ws.api.post(
        '/audit/events',
        { type: `app.${mark}`, actor: { type: 'app', id: mark }, target: { type: mark, id: mark } },
        { 'idempotency-key': mark },
      ),
    );
    await ok(ws.api.get('/requests'));
    await opened(ws, 'leaver_has_access');
    return ws;
  };
  const [doomed, kept] = [await populate('doomed', 6000), await populate('kept', 3)];
  const state = (ws) =>
    Promise.all([
      ws.events(),
      ws.used(),
      ws.find('emails pr'),
      ...['', '/members', '/rules', '/extensions'].map((path) => ok(ws.api.get(path))),
    ]);
  const before = await state(kept);

  for (const query of ['', `?confirm=${kept.slug}`])
    expect((await doomed.api.delete(query)).status).toBe(400);
  await ok(doomed.api.delete(`?confirm=${doomed.slug}`));
  expect([
    (await doomed.scim.post('/Users', person())).status,
    (await doomed.api.get('/members')).status,
    (await muster.admin.post('', { slug: doomed.slug, name: 'Again' })).status,
    (await ok(muster.admin.get(''))).data.map(({ slug }) => slug),
  ]).toEqual([401, 404, 409, [kept.slug]]);
  await until(() => live.eventsOf(doomed).length === 1);

  const count = async (rows) => (await store.sql(`SELECT COUNT(*) AS n FROM ${rows}`))[0].n;
  await until(async () => (await count('users')) < 6000);
  await muster.stop('SIGKILL');
  expect(await count('workspaces WHERE purge_at IS NOT NULL')).toBe(1);
  const again = await processes.start(store, ENV);
  await until(async () => (await count('workspaces WHERE purge_at IS NOT NULL')) === 0);

  expect((await store.dump()).includes('doomed')).toBe(false);
  for (const table of await store.tables()) {
    const [row] = await store.sql(`SELECT * FROM ${table} LIMIT 1`);
    if (row && 'workspace_id' in row && !/^(audit_events|webhook_cursors)$/.test(table))
      expect([table, await count(`${table} WHERE workspace_id = 1`)]).toEqual([table, 0]);
  }
  expect([
    await count('audit_events WHERE workspace_id = 1 AND details IS NOT NULL'),
    await count('group_members'),
  ]).toEqual([1, 1]);
  expect(await state(kept.on(again))).toEqual(before);

  // A leaver that a webhook had yet to hear of still arrives, by id.
  await ok(again.api.patch(`/webhooks/${paused.hook.id}`, { enabled: true }));
  await until(() => paused.eventsOf(doomed).length > 0);
  expect(paused.eventsOf(doomed)).toMatchObject([{ type: 'user.deactivated', details: null }]);
});
