import { closed, dismiss, opened, openKinds } from '../support/alerts';
import { ok, problem } from '../support/client';
import { cli, until, useMuster } from '../support/muster';
import { Receiver } from '../support/receiver';
import { person, replace, times } from '../support/workspace';

const t = useMuster({ MUSTER_WEBHOOK_ALLOW_PRIVATE: 'true' });
const receivers = [];
afterAll(() => Promise.all(receivers.map((receiver) => receiver.stop())));

async function subscribe(api, options, respond = () => 204) {
  const receiver = Object.assign(await Receiver.start(), { respond });
  receivers.push(receiver);
  return Object.assign(receiver, {
    hook: await ok(api.post('/webhooks', { url: receiver.url, ...options })),
  });
}

/** A critical alert, and no other: the refusal is the application's. */
async function leaver(ws, attributes) {
  const { id } = await ws.createUser(attributes);
  await ws.api.patch(`/members/${id}`, { active: false, nothing: 1 });
  return (await ws.alerts({ kind: 'leaver_has_access' }))[0];
}

async function fillSeats(ws) {
  await ws.createUser({ userType: 'billing' });
  await ok(ws.api.patch('', { plan: { seats: { billing: 1 } } }));
  return (await opened(ws, 'seats_full'))[0];
}

test('a list has the critical ones first and then the newest, in pages and by filter', async () => {
  const [first, second] = [await leaver(t.ws), await leaver(t.ws)];
  const warning = await fillSeats(t.ws);
  const ids = [];
  for (let query = { limit: 1 }; query.after !== null;) {
    const { data, next } = await ok(t.ws.api.get('/alerts', query));
    ids.push(...data.map(({ id }) => id));
    query = { limit: 1, after: next };
  }
  expect(ids).toEqual([second.id, first.id, warning.id]);
  expect(await t.ws.alerts({ severity: 'warning' })).toEqual([warning]);
  expect(await ok(t.ws.api.get(`/alerts/${first.id}`))).toEqual(first);
  for (const query of [{ state: 'closed' }, { kind: 'other' }, { after: 'x' }])
    expect(await t.ws.api.get('/alerts', query)).toMatchObject(problem(400));
  expect(await (await t.muster.workspace()).api.get(`/alerts/${first.id}`)).toMatchObject(
    problem(404),
  );
});

test('a dismissal is an event with its note, holds while the cause lasts, and is refused for a resolved alert', async () => {
  const alert = await fillSeats(t.ws);
  expect(await dismiss(t.ws, alert, { note: 'Known.' })).toMatchObject({
    state: 'dismissed',
    closedAt: expect.any(String),
  });
  await dismiss(t.ws, alert);
  expect(await t.ws.events({ type: 'alert.dismissed' })).toMatchObject([
    { actor: { type: 'admin' }, details: { kind: 'seats_full', note: 'Known.' } },
  ]);
  await t.ws.createUser();
  expect([await openKinds(t.ws), await t.ws.health()]).toEqual([[], 'ok']);

  const setLimit = async (billing) => (
    await ok(t.ws.api.patch('', { plan: { seats: { billing } } })),
    t.ws.alerts()
  );
  await setLimit(2);
  const [again] = await setLimit(1);
  await setLimit(2);
  expect(await t.ws.api.post(`/alerts/${again.id}/dismiss`)).toMatchObject(problem(409));
  expect([
    await t.ws.alerts({ state: 'resolved' }),
    await t.ws.alerts({ state: 'dismissed' }),
  ]).toMatchObject([[{ id: again.id }], [{ id: alert.id }]]);
});

test('a dismissed alert comes back although its cause has ended for only a moment', async () => {
  const { id } = await t.ws.createUser();
  await ok(t.ws.api.put('/owner', { userId: id }));
  await ok(t.ws.patchUser(id, replace('active', false)));
  await dismiss(t.ws, (await opened(t.ws, 'owner_inactive'))[0]);
  for (const active of [true, false]) await ok(t.ws.patchUser(id, replace('active', active)));
  expect(await openKinds(t.ws)).toEqual(['owner_inactive']);
});

test("a set-up link sees no failing webhook, cannot dismiss a leaver, and reads none of the API's names", async () => {
  const link = t.muster.client(await t.ws.setupToken(), `/api/v1/workspaces/${t.ws.slug}/alerts`);
  await subscribe(t.ws.api, {}, () => 410);
  const [critical, warning] = [await leaver(t.ws), await fillSeats(t.ws)];
  const [hidden] = await opened(t.ws, 'delivery_failing');
  const { data } = await ok(link.get(''));
  expect(data).toMatchObject([{ id: critical.id, action: null }, { id: warning.id }]);
  for (const { detail } of data) expect(detail).not.toMatch(/[a-z][A-Z]|_/);
  expect(await link.get(`/${hidden.id}`)).toMatchObject(problem(404));
  expect(await link.post(`/${hidden.id}/dismiss`)).toMatchObject(problem(404));
  expect(await link.post(`/${critical.id}/dismiss`)).toMatchObject(problem(403));
  await ok(link.post(`/${warning.id}/dismiss`));
});

test('delivery_failing opens at the third failure, also if the receiver names its own wait, and ends with a success', async () => {
  const receiver = await subscribe(t.ws.api, { types: ['user.created'] }, (request) => {
    request.answerHeaders = { 'retry-after': '1' };
    return 503;
  });
  await t.ws.createUser();
  const [alert] = await opened(t.ws, 'delivery_failing');
  expect([receiver.requests.length >= 3, alert.target, alert.detail.includes('/hook')]).toEqual([
    true,
    { type: 'webhook', id: receiver.hook.id },
    false,
  ]);
  receiver.respond = () => 204;
  await closed(t.ws, 'delivery_failing');
});

test("Slack gets one sentence with users' text escaped, also about the installation's own failing webhook", async () => {
  const ws = await t.muster.workspace({
    name: 'A & <B>',
    settings: { requireEmailUserName: false },
  });
  const slack = await subscribe(t.muster.api, { format: 'slack', types: ['alert.opened'] });
  const texts = () => slack.requests.map(({ body }) => JSON.parse(body));
  await leaver(ws, { userName: '<!channel>' });
  await until(() => texts().length === 1);
  const dead = await subscribe(t.muster.api, { types: ['user.created'] }, () => 410);
  await ws.createUser();
  await until(() => texts().length === 2);
  expect(texts()).toEqual([
    {
      text: `[A &amp; &lt;B&gt;] Critical alert: A leaver still has access (&lt;!channel&gt;). <${t.muster.url}/console/workspaces/${ws.slug}/alerts|Open the console>`,
    },
    {
      text: `[The installation] Critical alert: Events are not being delivered. <${t.muster.url}/console|Open the console>`,
    },
  ]);

  const own = (await ok(t.muster.api.get('/alerts'))).data.filter(
    ({ workspace }) => workspace === null,
  );
  expect(own).toMatchObject([{ action: 'enable_webhook', target: { id: dead.hook.id } }]);
  expect((await ok(t.muster.api.get('/fleet'))).installation).toMatchObject([
    { kind: 'delivery_failing', count: 1 },
  ]);
  expect(await ok(t.muster.api.post(`/alerts/${own[0].id}/dismiss`))).toMatchObject({
    state: 'dismissed',
  });
  expect(await t.muster.api.patch(`/webhooks/${slack.hook.id}`, { batchSize: 2 })).toMatchObject(
    problem(400, /slack/),
  );
  for (const { hook } of [slack, dead]) await ok(t.muster.api.delete(`/webhooks/${hook.id}`));
});

test('the fleet has the worst first, and health filters the workspaces', async () => {
  const [idle, fine, full, left] = await Promise.all(
    times(4, (n) => t.muster.workspace({ slug: `fleet-${n}` })),
  );
  await fine.createUser();
  await fine.alerts();
  await fillSeats(full);
  await leaver(left);
  const rows = [];
  for (let query = { search: 'fleet-', limit: 3 }; query.after !== null;) {
    const { data, next } = await ok(t.muster.api.get('/fleet', query));
    rows.push(...data);
    query = { ...query, after: next };
  }
  expect(rows).toMatchObject([
    {
      slug: left.slug,
      health: 'critical',
      alerts: [{ kind: 'leaver_has_access', count: 1 }],
      users: 1,
    },
    { slug: full.slug, health: 'warning' },
    { slug: fine.slug, health: 'ok', alerts: [], lastRequestAt: expect.any(String) },
    { slug: idle.slug, health: 'not_connected', lastRequestAt: null },
  ]);
  expect(
    (await ok(t.muster.admin.get('', { search: 'fleet-', health: 'warning' }))).data,
  ).toMatchObject([{ slug: full.slug }]);
  expect(await t.muster.admin.get('', { health: 'green' })).toMatchObject(problem(400));
});

test("the metrics and the command count the open alerts, but not a deleted workspace's", async () => {
  const count = async () => {
    const { text } = await t.muster.client(t.muster.admin.token).get('/metrics');
    return Number(
      /^muster_alerts_open\{kind="leaver_has_access",severity="critical"\} (\d+)$/m.exec(text)[1],
    );
  };
  const before = await count();
  await fillSeats(t.ws);
  expect(await cli(t.store.env, 'alerts', t.ws.slug)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('seats_full'),
  });
  const { id } = await leaver(t.ws);
  const all = await cli(t.store.env, 'alerts', '--json');
  expect([all.code, all.json().data[0].id, await count()]).toEqual([1, id, before + 1]);
  await ok(t.ws.api.delete(`?confirm=${t.ws.slug}`));
  expect(await count()).toBe(before);
});

test("an erasure reaches the record of failures and dismissals' notes", async () => {
  const alert = await leaver(t.ws);
  const [{ id, userName }] = alert.users;
  await dismiss(t.ws, alert, { note: 'She is on sick leave.' });
  await t.ws.scim.post('/Users', person({ userName }));
  await t.ws.patchUser((await t.ws.createUser()).id, replace('userName', userName));
  await dismiss(t.ws, (await opened(t.ws, 'possible_duplicate'))[0], {
    note: `Asked ${userName}.`,
  });
  await ok(t.ws.scim.delete(`/Users/${id}`));
  await ok(t.ws.api.post('/audit/erasures', { userId: id }));
  for (const text of [userName, 'sick leave']) expect(await t.store.dump()).not.toContain(text);
  await t.ws.expectWholeChain();
});
