import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ok } from '../support/client';
import { until, useMuster } from '../support/muster';
import { Receiver } from '../support/receiver';
import { add, person, remove, replace } from '../support/workspace';

const t = useMuster({ MUSTER_WEBHOOK_ALLOW_PRIVATE: 'true' });
const erase = (userId, ws = t.ws) => ws.api.post('/audit/erasures', { userId });

test("a deleted user's data leaves every table, and the chain still verifies", async () => {
  const receiver = await Receiver.start();
  const ws = await t.muster.workspace({ plan: { seats: { billing: 0 } } });
  const hook = await ok(ws.api.post('/webhooks', { url: receiver.url }));
  const quilla = {
    userName: 'quilla@example.com',
    externalId: 'quilla-1',
    name: { givenName: 'Quilla', familyName: 'Xandersen' },
  };

  await ws.scim.post('/Users', person({ ...quilla, userType: 'billing' }));
  await ws.find('userName eq "QUILLA@example.com"');
  const { id } = await ws.createUser(quilla);
  await ok(
    ws.patchUser(
      id,
      replace('userName', 'xandersen+q@example.com'),
      add('phoneNumbers', [{ value: '555-quilla' }]),
    ),
  );
  await ws.patchUser(id, replace('active', false), replace('quillaSize', 1));
  await ws.find('userName eq "xandersen+q@example.com" or title pr');
  const [report, bystander] = [await ws.createUser(), await ws.createUser({ manager: id })];
  await ok(ws.patchUser(report.id, add('manager', { value: id, displayName: 'Quilla Xandersen' })));
  await ok(ws.patchUser(report.id, remove('manager')));
  await ws.patchUser(
    report.id,
    replace('active', false),
    replace('userName', 'Xandersen+q@example.com'),
  );
  const group = await ws.createGroup('Team');
  await ok(ws.patchGroup(group.id, add('members', [{ value: id, display: 'Q. Xandersen' }])));
  await ok(ws.scim.delete(`/Users/${id}`));
  const before = await ws.events();
  await until(() => receiver.requests.length >= before.length - hook.deliveredSeq);
  await receiver.stop();

  expect(await ok(erase(id, ws))).toEqual({ userId: id, events: 8, requests: expect.any(Number) });
  expect(await t.store.dump()).not.toMatch(/quilla|xandersen/i);
  for (const file of readdirSync(t.store.dataDir))
    expect(readFileSync(join(t.store.dataDir, file), 'latin1')).not.toMatch(/quilla|xandersen/i);

  const after = await ws.events();
  const seqs = after.filter(({ details }) => details === null).map(({ seq }) => seq);
  expect(after.at(-1)).toMatchObject({
    type: 'audit.erased',
    target: { type: 'user', id },
    details: { seqs },
  });
  expect(after.slice(0, -1)).toEqual(
    before.map((event) =>
      seqs.includes(event.seq) ? { ...event, details: null, salt: null } : event,
    ),
  );
  expect((await ws.events({ targetId: bystander.id }))[0].details.userName).toBe(
    bystander.userName,
  );
  await ws.expectWholeChain();

  expect(
    await ws.typesOf(async () =>
      expect(await ok(erase(id, ws))).toMatchObject({ events: 0, requests: 0 }),
    ),
  ).toEqual([]);
});

test("erasing a manager does not hide their report's names from a later erasure", async () => {
  const boss = await t.ws.createUser();
  const middle = await t.ws.createUser({
    displayName: 'Yrsa Vik',
    manager: { value: boss.id, displayName: 'Boss' },
  });
  const low = await t.ws.createUser({ manager: { displayName: 'Yrsa Vik' } });
  await ok(t.ws.patchUser(low.id, remove('manager')));
  for (const { id } of [boss, middle]) {
    await ok(t.ws.scim.delete(`/Users/${id}`));
    await ok(erase(id));
  }
  expect(await t.store.dump()).not.toMatch(/yrsa/i);
});

test("a short name blanks no one else's requests", async () => {
  const { id } = await t.ws.createUser({
    externalId: '0',
    displayName: 'User',
    name: { givenName: 'A', familyName: 'B' },
  });
  const other = await t.ws.createUser();
  await ok(t.ws.scim.delete(`/Users/${id}`));
  await ok(erase(id));
  expect((await ok(t.ws.api.get('/requests', { userId: other.id }))).data[0].body).toContain(
    other.userName,
  );
});

test('a new user of the same name keeps their events', async () => {
  const first = await t.ws.createUser();
  await ok(t.ws.scim.delete(`/Users/${first.id}`));
  const second = await t.ws.createUser({ userName: first.userName });
  await ok(erase(first.id));
  expect((await t.ws.events({ targetId: second.id }))[0].details).not.toBeNull();
});

test('an erasure accounts only for the events that it names', async () => {
  const [gone, other] = [await t.ws.createUser(), await t.ws.createUser()];
  await ok(t.ws.scim.delete(`/Users/${gone.id}`));
  await ok(erase(gone.id));
  await t.store.sql(
    `UPDATE audit_events SET details = NULL, salt = NULL WHERE target_id = '${other.id}'`,
  );
  expect(await t.ws.verify()).toMatchObject({ valid: false, brokenAt: 4 });
});

test('only a deleted user can be erased', async () => {
  expect((await erase((await t.ws.createUser()).id)).status).toBe(409);
  for (const id of ['999999', 'g1', '']) expect((await erase(id)).status).toBe(404);
});

describe('what a rule or a look-up said of them', () => {
  const URN = 'urn:acme:User';
  let id;
  beforeEach(async () => {
    const attributes = [
      { name: 'badge', type: 'string' },
      { name: 'level', type: 'integer' },
    ];
    await ok(t.ws.api.put(`/extensions/${URN}`, { name: 'Acme', attributes }));
    await t.ws.find(`${URN}:badge eq "ZQ-771"`);
    await ok(t.ws.scim.post('/Users/.search', { filter: `${URN}:badge EQ "zq-771"` }));
    await t.ws.find('phoneNumbers[type eq "work"].value eq "+1 555 0771"');
    await t.ws.find(`${URN}:badge eq "AB-100"`);
    await t.ws.createUser({ [URN]: { badge: 'AB-100', level: 3 } });
    ({ id } = await t.ws.createUser({
      userName: 'zelda.quist@erased.example',
      name: { givenName: 'Zelda', familyName: 'Quist' },
      title: 'Cook',
      phoneNumbers: [{ type: 'work', value: '+1 555 0771' }],
      [URN]: { badge: 'ZQ-771', level: 3 },
    }));
  });

  test.each([
    ['userName eq "Zelda.Quist@erased.example"', true],
    ['not (emails[value sw "zelda.quist@"])', true],
    ['name.familyName eq "Quist"', true],
    [`title pr and ${URN}:badge eq "ZQ-771"`, true],
    ['title pr', true, 'For Zelda Quist'],
    [`${URN}:level eq 3`, false],
    ['title eq "Cook"', false],
    ['userName ew "@erased.example"', false],
  ])('%s: erased is %s', async (...[when, isErased, name = 'Rule']) => {
    await ok(t.ws.api.put('/rules', { rules: [{ name, when, role: 'lead' }] }));
    await ok(t.ws.api.put('/rules', { rules: [] }));
    await ok(t.ws.scim.delete(`/Users/${id}`));
    await ok(erase(id));
    const events = await t.ws.events({ type: 'workspace.rules_changed' });
    expect(events.map(({ details }) => details === null)).toEqual([isErased, isErased]);
    const dump = await t.store.dump();
    expect(dump).not.toMatch(/zelda|quist|zq-771|555.0771/i);
    expect([/badge\+eq\+%22AB-100/.test(dump), (await t.ws.verify()).valid]).toEqual([true, true]);
  });
});
