import fc from 'fast-check';
import { setTimeout as sleep } from 'node:timers/promises';
import { seeded } from '../support/arbitraries';
import { until, useProcesses } from '../support/muster';
import { add, members, patchOf, person, replace, times } from '../support/workspace';

const processes = useProcesses();
const ROUNDS = Number(process.env.CRASH_ROUNDS ?? 3);
const WRITERS = 8;
const MAX_LIVES = 1000;

/** Takes users through their lives until the server is gone, noting each acknowledged write. */
async function write(ws, groupId, acknowledged) {
  const send = async (type, method, path, body) => {
    const answer = await ws.scim.send(method, path, body);
    if (answer.status < 300) acknowledged.push({ type, requestId: answer.headers['x-request-id'] });
    else expect(answer.status).toBe(409);
    return answer.body;
  };
  try {
    for (let life = 0; life < MAX_LIVES; life++) {
      const { id } = await send(
        'user.created',
        'POST',
        '/Users',
        person({ userType: life % 4 ? 'regular' : 'billing' }),
      );
      if (!id) continue;
      await send(
        'group.member_added',
        'PATCH',
        `/Groups/${groupId}`,
        patchOf(add('members', members(id))),
      );
      if (life % 2)
        await send(
          'user.deactivated',
          'PATCH',
          `/Users/${id}`,
          patchOf(replace('title', 'Left'), replace('active', false)),
        );
      if (life % 3 === 0) await send('user.deleted', 'DELETE', `/Users/${id}`);
    }
  } catch (error) {
    if (!/fetch failed|terminated/.test(error.message)) throw error;
  }
}

/** The state that the events tell of. */
function replay(events) {
  const users = new Map();
  for (const { type, target, details } of events) {
    if (type === 'user.created')
      users.set(target.id, {
        id: target.id,
        userType: details.userType,
        active: true,
        title: undefined,
        groups: 0,
      });
    if (type === 'user.updated') users.get(target.id).title = details.changes.title.to;
    if (type === 'user.deactivated') users.get(target.id).active = false;
    if (type === 'group.member_added') users.get(details.userId).groups += 1;
    if (type === 'user.deleted') users.delete(target.id);
  }
  return [...users.values()];
}

async function storedUsers(ws) {
  const users = [];
  for (let cursor = ''; cursor !== undefined;) {
    const page = await ws.list({ cursor, count: 1000 });
    users.push(
      ...page.Resources.map(({ id, userType, active, title, groups }) => ({
        id,
        userType,
        active,
        title,
        groups: groups?.length ?? 0,
      })),
    );
    cursor = page.nextCursor;
  }
  return users;
}

test(
  `kill -9 under concurrent writes, ${ROUNDS} times, loses nothing and half-makes nothing`,
  async () => {
    const store = await processes.store();
    let muster = await processes.start(store);
    let total = 0;
    for (const delay of fc.sample(fc.noBias(fc.integer({ min: 0, max: 500 })), seeded(ROUNDS))) {
      let ws = await muster.workspace({ plan: { seats: { billing: 5 } } });
      const group = await ws.createGroup('All');
      const acknowledged = [];
      const writers = Promise.all(times(WRITERS, () => write(ws, group.id, acknowledged)));
      await until(() => acknowledged.length > 0);
      await sleep(delay);
      await muster.stop('SIGKILL');
      await writers;

      muster = await processes.start(store);
      ws = ws.on(muster);
      const [events, users] = [await ws.events(), await storedUsers(ws)];
      const logged = new Set(events.map(({ type, requestId }) => `${type} ${requestId}`));
      expect(
        acknowledged.filter(({ type, requestId }) => !logged.has(`${type} ${requestId}`)),
      ).toEqual([]);
      expect(users).toEqual(replay(events));
      expect(users.filter(({ active, title }) => active === (title === 'Left'))).toEqual([]);
      const recount = (type) =>
        users.filter(({ active, userType }) => active && userType === type).length;
      expect(await ws.used()).toEqual({
        regular: recount('regular'),
        'read-only': 0,
        billing: recount('billing'),
      });
      expect((await ws.list({ count: 0 })).totalResults).toBe(users.length);
      expect(await ws.verify()).toEqual({ valid: true, events: events.length });
      total += acknowledged.length;
    }
    if (process.env.CRASH_ROUNDS)
      process.stdout.write(
        `${DATABASE}: ${ROUNDS} kills, ${total} acknowledged writes, none lost\n`,
      );
  },
  ROUNDS * 40_000,
);
