import { createHash } from 'node:crypto';
import { ok } from '../support/client';
import { until, useMuster } from '../support/muster';
import { CORE, patchOf, person, replace, times } from '../support/workspace';

const t = useMuster();
const seqs = (events) => events.map(({ seq }) => seq);

test('an event says who did what, with personal data in details alone', async () => {
  const user = await t.ws.createUser({ userName: 'mira@example.com' });
  const [{ details, ...header }] = await t.ws.eventsOf(() =>
    t.ws.scim.patch(`/Users/${user.id}`, patchOf(replace('title', 'Chief')), {
      'x-request-id': 'sync-17',
    }),
  );
  expect(header).toMatchObject({
    seq: 4,
    type: 'user.updated',
    actor: { type: 'token', id: t.ws.token.id },
    target: { type: 'user', id: user.id },
    requestId: 'sync-17',
  });
  expect(details).toEqual({
    userName: 'mira@example.com',
    changes: { title: { from: null, to: 'Chief' } },
    clientAddress: '127.0.0.1',
  });
  expect(JSON.stringify(header)).not.toMatch(/mira|Chief|127\.0/);
});

test('the hashes are as docs/audit-format.md says', async () => {
  const sorted = (_, value) =>
    value?.constructor?.name === 'Object'
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  const sha256 = (text) => createHash('sha256').update(text).digest('hex');
  await t.ws.createUser({ title: 'Ünï\n"😀"\u2028' });
  let previous = '0'.repeat(64);
  const events = await t.ws.events();
  for (const { hash, salt, details, ...header } of events) {
    expect([header.prevHash, header.detailsDigest, hash]).toEqual([
      previous,
      sha256(salt + JSON.stringify(details, sorted)),
      sha256(JSON.stringify(header, sorted)),
    ]);
    previous = hash;
  }
  expect(seqs(events)).toEqual([1, 2, 3]);
});

test('filters', async () => {
  const [a, b] = await t.ws.createUsers(times(2, () => person()));
  const created = (await t.ws.events()).at(-1).time;
  await until(() => Date.now() > Date.parse(created));
  await ok(t.ws.patchUser(a, replace('active', false)));
  await ok(t.ws.api.patch(`/members/${b}`, { role: 'admin' }));
  const { time } = (await t.ws.events())[4];
  const page = async (query) => seqs((await ok(t.ws.api.get('/audit/events', query))).data);

  expect(await page({ after: 4 })).toEqual([5, 6]);
  expect(await page({ type: 'user.created' })).toEqual([3, 4]);
  expect(await page({ type: 'user.*,token.created', limit: 3 })).toEqual([2, 3, 4]);
  expect(await page({ targetId: a })).toEqual([3, 5]);
  expect(await page({ actorId: 'admin' })).toEqual([1, 2, 6]);
  expect(await page({ targetId: b, actorId: t.ws.token.id, type: 'user.*' })).toEqual([4]);
  expect(await page({ since: time })).toEqual([5, 6]);
  expect(await page({ until: time })).toEqual([1, 2, 3, 4]);
  expect(await page({ since: '2999-01-01' })).toEqual([]);
  expect(await page({ order: 'desc', limit: 2 })).toEqual([6, 5]);
  expect(await page({ order: 'desc', after: 5, type: 'user.*' })).toEqual([4, 3]);
  for (const query of [
    { type: 'user.exploded' },
    { since: 'yesterday' },
    { after: -1 },
    { order: 'up' },
    { target: a },
  ]) {
    expect((await t.ws.api.get('/audit/events', query)).status).toBe(400);
  }
});

test('a change whose event cannot be stored does not happen, and its neighbours do', async () => {
  const doomed = await t.ws.createUser();
  const when = `NEW.target_id = '${doomed.id}'`;
  await t.store.sql(
    t.store.url
      ? `CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE EXCEPTION ''no''; END';
         CREATE TRIGGER fail BEFORE INSERT ON audit_events FOR EACH ROW WHEN (${when}) EXECUTE FUNCTION fail()`
      : `CREATE TRIGGER fail BEFORE INSERT ON audit_events WHEN ${when} BEGIN SELECT RAISE(ABORT, 'no'); END`,
  );
  const create = (bulkId) => ({ method: 'POST', path: '/Users', bulkId, data: person() });
  const { Operations } = await ok(
    t.ws.bulk([
      create('a'),
      { method: 'PATCH', path: `/Users/${doomed.id}`, data: patchOf(replace('active', false)) },
      create('b'),
    ]),
  );
  expect(Operations.map(({ status }) => status)).toEqual(['201', '500', '201']);
  expect(await t.ws.user(doomed.id)).toEqual(doomed);
  expect([(await t.ws.used()).regular, (await t.ws.events()).length]).toEqual([3, 5]);
  await t.ws.expectWholeChain();
});

describe('refusals', () => {
  test('a refused seat is one event, however often it is retried', async () => {
    const ws = await t.muster.workspace({ plan: { seats: { regular: 0 } } });
    const body = person();
    const events = await ws.eventsOf(() =>
      Promise.all(times(20, () => ws.scim.post('/Users', body))),
    );
    expect(events).toMatchObject([
      {
        type: 'license.refused',
        details: { userName: body.userName, userType: 'regular', limit: 0 },
      },
    ]);

    await t.store.sql("UPDATE recent_refusals SET expires_at = '2000-01-01'");
    expect(await ws.typesOf(() => ws.scim.post('/Users', body))).toEqual(['license.refused']);
  });

  const off = replace('active', false);
  test.each([
    ['beside a bad operation', 'PATCH', () => patchOf(off, replace('shoeSize', 1))],
    [
      'beside a taken name',
      'PATCH',
      (taken) => patchOf({ op: 'replace', value: { Active: 'False', userName: taken } }),
    ],
    ['with a value that is not a boolean', 'PATCH', () => patchOf(replace(`${CORE}:active`, 'no'))],
    ['in SCIM 1.1', 'PATCH', () => ({ active: false })],
    ['in a PUT', 'PUT', () => person({ active: false, userType: 'gold' })],
    [
      'in a body with bad bytes',
      'PUT',
      () => Buffer.from(JSON.stringify(person({ active: false, title: 'é' })), 'latin1'),
    ],
    ['with a stale version', 'PATCH', () => patchOf(off), { 'if-match': 'W/"9"' }],
    ['by a stale delete', 'DELETE', () => undefined, { 'if-match': 'W/"9"' }],
  ])('a deactivation that fails %s is one event', async (_, method, body, headers = {}) => {
    const [{ id }, other] = [await t.ws.createUser(), await t.ws.createUser()];
    const send = () => t.ws.scim.send(method, `/Users/${id}`, body(other.userName), headers);
    let answer;
    const events = await t.ws.eventsOf(async () => ([answer] = [await send(), await send()]));
    expect(events).toMatchObject([
      {
        type: 'user.deactivation_refused',
        target: { id },
        details: { reason: answer.body.detail },
      },
    ]);
    expect((await t.ws.user(id)).active).toBe(true);
  });

  test('other failures, and failures for someone who has no access, are not events', async () => {
    const [active, inactive] = [await t.ws.createUser(), await t.ws.createUser({ active: false })];
    const bad = replace('shoeSize', 1);
    const types = await t.ws.typesOf(() =>
      Promise.all([
        t.ws.patchUser(active.id, replace('active', true), bad),
        t.ws.patchUser(inactive.id, off, bad),
        t.ws.patchUser('999999', off),
      ]),
    );
    expect(types).toEqual([]);
  });
});
