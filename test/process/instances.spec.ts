import { ok } from '../support/client';
import { Muster, until } from '../support/muster';
import { Receiver } from '../support/receiver';
import { Store } from '../support/store';
import { patchOf, person, replace, times } from '../support/workspace';

// On SQLite this shows that a second server on one file is safe.

let store, instances, firsts;
/** Spreads `count` calls over the instances, all at once. */
const across = (ws, count, call) =>
  Promise.all(times(count, (n) => call(ws.on(instances[n % instances.length]), n)));
const statuses = (answers) => answers.map(({ status }) => status).sort();

beforeAll(async () => {
  store = await Store.create();
  const env = { MUSTER_ADMIN_TOKEN: '', MUSTER_WEBHOOK_ALLOW_PRIVATE: 'true' };
  instances = await Promise.all(times(3, () => Muster.start(store, env)));
  firsts = instances.filter((muster) => muster.printed('Admin token'));
  for (const muster of instances) muster.admin.token = firsts[0].printed('Admin token');
});

afterAll(async () => {
  await Promise.all(instances.map((muster) => muster.stop()));
  await store.remove();
});

test('started at once on an empty database, they migrate and set up once', async () => {
  const names = (await store.sql('SELECT name FROM migrations')).map(({ name }) => name);
  expect([firsts.length, names]).toEqual([1, [...new Set(names)]]);
  expect(await store.sql('SELECT slug FROM workspaces WHERE id > 0')).toEqual([
    { slug: 'default' },
  ]);
});

test('seats, uniqueness and ETags are exact across them', async () => {
  const ws = await instances[0].workspace({ plan: { seats: { regular: 7 } } });
  const creates = await across(ws, 60, (each) => each.scim.post('/Users', person()));
  expect(statuses(creates)).toEqual([...times(7, () => 201), ...times(53, () => 409)]);

  const same = person({ userType: 'billing' });
  expect(statuses(await across(ws, 10, (each) => each.scim.post('/Users', same)))).toEqual([
    201,
    ...times(9, () => 409),
  ]);

  const { id } = creates.find(({ status }) => status === 201).body;
  const patches = await across(ws, 12, (each, n) =>
    each.scim.patch(`/Users/${id}`, patchOf(replace('title', `${n}`)), { 'if-match': 'W/"1"' }),
  );
  expect(statuses(patches)).toEqual([200, ...times(11, () => 412)]);
  expect(await ws.used()).toEqual({ regular: 7, 'read-only': 0, billing: 1 });
});

test('each write sees the one before it, whichever of them made that', async () => {
  const ws = await instances[0].workspace();
  for (const [n, instance] of [0, 0, 1, 0, 1, 1, 2, 0].entries()) {
    await ok(ws.on(instances[n % 3]).api.patch('', { plan: { seats: { regular: n + 1 } } }));
    const { scim } = ws.on(instances[instance]);
    expect((await scim.post('/Users', person())).status).toBe(201);
    expect((await scim.post('/Users', person())).status).toBe(409);
  }
  expect(await ws.verify()).toMatchObject({ valid: true });
});

test('a consumer of the feed misses nothing and sees nothing twice while they all write', async () => {
  const ws = await instances[0].workspace();
  const writing = across(ws, 9, async (each) => {
    for (let n = 0; n < 20; n++) await each.createUser();
  });
  const seen = [];
  let turn = 0;
  await until(async () => {
    const reader = ws.on(instances[turn++ % instances.length]);
    seen.push(
      ...(await ok(reader.api.get('/audit/events', { after: seen.at(-1)?.seq ?? 0, limit: 25 })))
        .data,
    );
    return seen.length >= 182;
  });
  await writing;
  expect(seen.map(({ seq }) => seq)).toEqual(times(182, (n) => n + 1));
  expect(await ws.verify()).toEqual({ valid: true, events: 182 });
});

test('a page by startIndex follows a deletion on another instance', async () => {
  const ws = await instances[0].workspace();
  const ids = await ws.createUsers(times(4, () => person()));
  await ws.list({ count: 2 });
  await ok(ws.on(instances[1]).scim.delete(`/Users/${ids[0]}`));
  expect((await ws.list({ startIndex: 3 })).Resources).toMatchObject([{ id: ids[3] }]);
});

test('a revoked token is refused by all of them within 2 seconds', async () => {
  const ws = await instances[0].workspace();
  await across(ws, 3, (each) => each.list());
  await ok(ws.api.delete(`/tokens/${ws.token.id}`));
  const deadline = Date.now() + 2000;
  await until(() => Date.now() >= deadline);
  expect(statuses(await across(ws, 3, (each) => each.scim.get('/Users')))).toEqual([401, 401, 401]);
});

test('one of them delivers to an endpoint at a time: each event once, in order', async () => {
  const receiver = await Receiver.start();
  const ws = await instances[0].workspace();
  const { secret } = await ok(ws.api.post('/webhooks', { url: receiver.url }));
  const events = await ws.eventsOf(() =>
    across(ws, 6, async (each) => {
      for (let n = 0; n < 15; n++) await each.createUser();
    }),
  );
  await until(() => receiver.accepted(secret).length >= events.length);
  await receiver.stop();
  expect(receiver.accepted(secret)).toEqual(events);
});
