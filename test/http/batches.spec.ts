import fc from 'fast-check';
import { seeded } from '../support/arbitraries';
import { ok } from '../support/client';
import { useMuster } from '../support/muster';
import { add, idsOf, members, patchOf, person, remove, replace, times } from '../support/workspace';

// Requests that arrive together share statements and commits. None of them may be able to tell.

const t = useMuster();

const USERS = 3;
const user = fc.nat(USERS - 1);
const name = fc.constantFrom(
  ...['u0', 'U0', 'u1', 'a', 'A', 'b', 'NULL,"{'].map((n) => `${n}@example.com`),
);
const patch = (path, operation) => ({ method: 'PATCH', path, data: patchOf(operation) });

/** Each is a function of the ids of a workspace's users and group. */
const operation = fc.oneof(
  name.map((userName) => () => ({ method: 'POST', path: '/Users', data: person({ userName }) })),
  fc.tuple(user, name).map(
    ([n, to]) =>
      ({ users }) =>
        patch(`/Users/${users[n]}`, replace('userName', to)),
  ),
  fc.tuple(user, fc.boolean()).map(
    ([n, on]) =>
      ({ users }) =>
        patch(`/Users/${users[n]}`, replace('active', on)),
  ),
  fc.tuple(user, name).map(
    ([n, value]) =>
      ({ users }) =>
        patch(`/Users/${users[n]}`, add('emails', [{ value }])),
  ),
  fc.tuple(user, fc.constantFrom(add, remove)).map(
    ([n, op]) =>
      ({ users, group }) =>
        patch(`/Groups/${group}`, op('members', members(users[n]))),
  ),
  user.map((n) => ({ users }) => ({ method: 'DELETE', path: `/Users/${users[n]}` })),
);

/** What operations come to in a new workspace, when they are sent `size` at a time. */
async function outcomeOf(operations, size) {
  const ws = await t.muster.workspace({
    plan: { seats: { regular: USERS + 1 } },
    settings: { requireEmailUserName: false },
  });
  const users = await ws.createUsers(
    times(USERS, (n) => person({ userName: `u${n}@example.com` })),
  );
  const ids = { users, group: (await ws.createGroup('All', users[0])).id };
  const requests = operations.map((make, n) => ({ bulkId: `${n}`, ...make(ids) }));
  const results = [];
  for (let start = 0; start < requests.length; start += size)
    results.push(...(await ok(ws.bulk(requests.slice(start, start + size)))).Operations);
  const { Resources } = await ws.list();
  return {
    results: results.map(({ status, version }) => [status, version]),
    users: Resources.map(({ userName, active, emails, groups, meta }) => [
      userName,
      active,
      emails,
      groups?.length,
      meta.version,
    ]),
    withAddress: (await ws.find('emails eq "a@example.com"')).length,
    // A refusal is recorded after the batch that it was in.
    events: (await ws.events()).map(({ type }) => type).filter((type) => !type.endsWith('refused')),
    seats: await ws.used(),
    isValid: (await ws.verify()).valid,
  };
}

test('writes in one commit come to what they come to one at a time', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(operation, { minLength: 15, maxLength: 25 }), async (operations) => {
      expect(await outcomeOf(operations, operations.length)).toEqual(
        await outcomeOf(operations, 1),
      );
    }),
    { ...seeded(30), endOnFailure: true },
  );
});

test('a deactivation is not undone by the changes that it shares a commit with', async () => {
  const [leaver, other] = await t.ws.createUsers([person(), person()]);
  const changes = times(40, (n) => [
    n % 3 ? leaver : other,
    n === 20 ? replace('active', false) : add('roles', [{ value: `${n}` }]),
  ]);
  await Promise.all(changes.map(([id, change]) => ok(t.ws.patchUser(id, change))));
  const { active, roles, meta } = await t.ws.user(leaver);
  expect([active, roles.length, meta.version]).toEqual([false, 25, 'W/"27"']);
});

test('look-ups at once each get their own answer, from their own workspace', async () => {
  const workspaces = [t.ws, await t.muster.workspace()];
  const people = times(20, () => person());
  const expected = [];
  for (const ws of workspaces) expected.push(...(await ws.createUsers(people)));
  const found = await Promise.all(
    workspaces.flatMap((ws) =>
      people.map(({ userName }) => ws.list({ filter: `userName eq "${userName}"` })),
    ),
  );
  expect(found.map(idsOf)).toEqual(expected.map((id) => [id]));
});

test('a write sees what was changed in its workspace behind the server', async () => {
  await t.ws.createUser();
  await t.store.sql(`UPDATE workspaces SET default_role = 'guest' WHERE slug = '${t.ws.slug}'`);
  const { id } = await t.ws.createUser();
  expect(await ok(t.ws.api.get(`/members/${id}`))).toMatchObject({ role: 'guest' });
});

test('a commit that fails leaves no seat taken and no gap in the chain', async () => {
  const key = 'DEFERRABLE INITIALLY DEFERRED';
  await t.store.sql(
    t.store.url
      ? `CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN RAISE 'refused'; END$$;
         CREATE CONSTRAINT TRIGGER late AFTER INSERT ON users ${key} FOR EACH ROW
         WHEN (NEW.user_name = 'late@example.com') EXECUTE FUNCTION fail()`
      : `CREATE TABLE orphans (id bigint REFERENCES users (id) ${key});
         CREATE TRIGGER late AFTER INSERT ON users WHEN NEW.user_name = 'late@example.com'
         BEGIN INSERT INTO orphans VALUES (0); END`,
  );
  await t.ws.createUser();
  await expect(t.ws.createUser({ userName: 'late@example.com' })).rejects.toThrow('answered 500');
  await t.ws.createUser();
  expect([(await t.ws.used()).regular, (await t.ws.events()).length]).toEqual([2, 4]);
  await t.ws.expectWholeChain();
});

test('a row that the database refuses fails its own write, and no other of its commit', async () => {
  await t.store.sql(
    t.store.url
      ? "ALTER TABLE users ADD CHECK (user_name <> 'refused@example.com')"
      : `CREATE TRIGGER refuse BEFORE INSERT ON users WHEN NEW.user_name = 'refused@example.com'
         BEGIN SELECT RAISE(ABORT, 'refused'); END`,
  );
  const leaver = await t.ws.createUser();
  const creates = ['first', 'refused', 'last'].map((bulkId) => ({
    method: 'POST',
    path: '/Users',
    bulkId,
    data: person({ userName: `${bulkId}@example.com` }),
  }));
  const { Operations } = await ok(
    t.ws.bulk([...creates, patch(`/Users/${leaver.id}`, replace('active', false))]),
  );
  expect(Operations.map(({ status }) => status)).toEqual(['201', '500', '201', '200']);
  expect((await t.ws.list({ filter: 'active eq true' })).Resources).toMatchObject([
    { userName: 'first@example.com' },
    { userName: 'last@example.com' },
  ]);
  expect([(await t.ws.used()).regular, (await t.ws.events()).length]).toEqual([2, 6]);
  await t.ws.expectWholeChain();
});

test('a user who cannot be loaded fails their own write, and no other that waits', async () => {
  const [leaver, damaged] = await t.ws.createUsers([person(), person()]);
  await t.store.sql(`UPDATE users SET profile = '{' WHERE id = ${damaged}`);
  const { Operations } = await ok(
    t.ws.bulk([
      ...[leaver, damaged].map((id) => patch(`/Users/${id}`, replace('active', false))),
      { method: 'POST', path: '/Groups', bulkId: 'crew', data: { displayName: 'Crew' } },
    ]),
  );
  expect(Operations.map(({ status }) => status)).toEqual(['200', '500', '201']);
});

test('creates that succeed skip no id, however many commits they take', async () => {
  const ids = (await t.ws.createUsers(times(1000, () => person()))).map(Number);
  expect(ids.at(-1) - ids[0]).toBe(999);
});
