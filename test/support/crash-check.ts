import { ok } from './client';
import { LIMITS } from './crash-load';
import { until } from './muster';
import { Replay } from './rules-model';

async function allMembers(ws) {
  const all = [];
  for (let after = 0; after !== null;) {
    const page = await ok(ws.api.get('/members', { after, limit: 1000 }));
    all.push(...page.data);
    after = page.next;
  }
  return all;
}

/** Checks a workspace against itself and against the writes that must be there. Returns its members. */
export async function checkWorkspace(ws, acknowledged) {
  // Sending the same rules again finishes a change that was cut off, without the wait for the worker.
  await ok(ws.api.put('/rules', await ok(ws.api.get('/rules'))));
  const [events, stored, { rules }] = [
    await ws.events(),
    await allMembers(ws),
    await ok(ws.api.get('/rules')),
  ];
  const logged = new Map();
  for (const { type, requestId } of events)
    logged.set(`${type} ${requestId}`, (logged.get(`${type} ${requestId}`) ?? 0) + 1);
  expect(acknowledged.filter(({ key, events }) => logged.get(key) !== events)).toEqual([]);

  const replay = new Replay();
  for (const event of events) replay.apply(event);
  expect(stored.map(({ id, active, userType, role }) => ({ id, active, userType, role }))).toEqual([
    ...replay.users.values(),
  ]);
  const joined = new Set(
    events.filter(({ type }) => type === 'group.member_added').map(({ details }) => details.userId),
  );
  const isWhole = ({ id, active, attributes, groups, role }) =>
    active !== (attributes.title === 'Left') &&
    groups.length === Number(joined.has(id)) &&
    role === ((joined.has(id) && rules[0]?.role) || 'member');
  expect(stored.filter((member) => !isWhole(member))).toEqual([]);

  for (const [type, used] of Object.entries(await ws.used())) {
    expect(stored.filter(({ active, userType }) => active && userType === type)).toHaveLength(used);
    expect(used).toBeLessThanOrEqual(LIMITS[type] ?? Infinity);
  }
  expect((await ws.list({ count: 0 })).totalResults).toBe(stored.length);
  await ws.expectWholeChain();
  // Alerts may still be catching up, so the list and the log are compared until they are of one moment.
  await until(async () => {
    const open = new Set();
    for (const { type, target } of await ws.events({ type: 'alert.*' }))
      if (type === 'alert.opened') open.add(target.id);
      else expect(open.delete(target.id)).toBe(true);
    const listed = (await ws.alerts({ limit: 1000 })).map(({ id }) => id);
    return listed.sort().join() === [...open].sort().join();
  });
  return stored;
}

/** Remembers who has had each id, lost users too. */
export class IdRegister {
  owners = new Map();

  expectNoReuse(users) {
    const reused = users.filter(({ id, userName }) => {
      if (!this.owners.has(id)) this.owners.set(id, userName);
      return this.owners.get(id) !== userName;
    });
    expect(reused).toEqual([]);
  }
}
