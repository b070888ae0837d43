import { ok } from '../support/client';
import { until, useProcesses } from '../support/muster';
import { add, members, person, remove, replace, times } from '../support/workspace';

const processes = useProcesses();
const USERS = 2000;
const TABLES = ['users', 'user_emails', 'group_members', 'audit_events'];

/** One of each call that must not depend on how many users, members or events there are. */
async function quickCalls(ws, groupId, n) {
  const user = await ws.createUser({
    externalId: `x${n}`,
    emails: [{ value: `w${n}@example.com`, type: 'work' }],
  });
  await ok(ws.patchGroup(groupId, add('members', members(user.id))));
  for (const filter of [
    `id eq "${user.id}"`,
    `userName eq "${user.userName}"`,
    `externalId eq "x${n}"`,
    `emails[type eq "work"].value eq "w${n}@example.com"`,
  ]) {
    expect(await ws.find(filter)).toEqual([user.id]);
  }
  await Promise.all(times(4, () => ws.find(`userName eq "${user.userName}"`)));
  const file = `email,first name,last name\n${user.userName},A,B\ni${n}@example.com,A,B`;
  await ok(ws.api.post('/members/import', file, { 'content-type': 'text/csv' }));
  const query = {
    filter: `id eq "${groupId}" and members eq "${user.id}"`,
    excludedAttributes: 'members',
  };
  expect((await ws.list(query, '/Groups')).totalResults).toBe(1);
  await ws.list({ cursor: '', count: 1, sortBy: 'userName' });
  for (const sortBy of [
    'name.givenName',
    'name.familyName',
    'displayName',
    'meta.created',
    'meta.lastModified',
  ])
    await ws.list({ sortBy, count: 1, sortOrder: n % 2 ? 'descending' : 'ascending' });
  expect(
    await ws.find(
      `meta.lastModified ge "${user.meta.lastModified}" and userName sw "${user.userName}"`,
    ),
  ).toEqual([user.id]);
  expect((await ok(ws.api.get('/members', { search: user.userName }))).data).toHaveLength(1);
  // A twin and a refused removal give the checks for alerts something to look up.
  await ws.createUser({ externalId: `x${n}` });
  await ws.patchGroup(groupId, remove('members', members(user.id)), add('nothing', 1));
  await ws.alerts();
  await ok(
    ws.patchUser(
      user.id,
      replace('active', false),
      replace('userName', `new${n}@example.com`),
      remove('emails'),
    ),
  );
  await ok(ws.patchGroup(groupId, remove('members', members(user.id))));
  await ok(ws.patchGroup(groupId, remove('members', members(user.id, 'unknown'))));
  for (const filter of [
    { targetId: user.id },
    { type: 'user.deactivated' },
    { actorId: 'admin' },
    { since: user.meta.created },
  ])
    await ws.events(filter);
  await ok(ws.scim.delete(`/Users/${user.id}`));
  await ws.alerts();
}

// The statistics say that the tables are tiny, as they do at the start of a first sync.
test.each(['never', 'when empty', 'with a few rows'])(
  'plans use their indexes in tables analysed %s',
  async (analysed) => {
    const store = await processes.store();
    const connections = `SELECT 1 FROM pg_stat_activity WHERE datname = '${store.name}' AND application_name = 'muster'`;
    /** A connection's counters are published when it ends. */
    const rowsRead = async (muster) => {
      await muster.stop();
      await until(async () => (await store.sql(connections)).length === 0);
      const rows =
        await store.sql(`SELECT t.relname AS name, CAST(t.seq_tup_read + SUM(i.idx_tup_read) AS bigint) AS read
      FROM pg_stat_user_tables t JOIN pg_stat_user_indexes i USING (relid) GROUP BY t.relname, t.seq_tup_read`);
      return TABLES.map((table) => rows.find(({ name }) => name === table).read);
    };

    const muster = await processes.start(store);
    for (const table of TABLES)
      await store.sql(`ALTER TABLE ${table} SET (autovacuum_enabled = false)`);
    if (analysed === 'when empty') await store.sql('ANALYZE');
    const ws = await muster.workspace();
    const group = await ws.createGroup('All', ...(await ws.createUsers(times(3, () => person()))));
    if (analysed === 'with a few rows') await store.sql('ANALYZE');
    await quickCalls(ws, group.id, 0);

    const ids = await ws.createUsers(times(USERS, (n) => person({ externalId: `e${n}` })));
    await ok(ws.patchGroup(group.id, add('members', members(...ids))));
    for (let n = 1; n <= 20; n++) await quickCalls(ws, group.id, n);
    // Loading and the first check read each user a few times. One call that read a whole table would add 20 times.
    for (const [index, read] of (await rowsRead(muster)).entries())
      expect([TABLES[index], read / USERS < 15 || read]).toEqual([TABLES[index], true]);
  },
);

test('a deactivation finds room in the page of its row, and so leaves the indexes alone', async () => {
  const store = await processes.store();
  const ws = await (await processes.start(store)).workspace();
  const [id] = await ws.createUsers(times(100, () => person()));
  const pageOf = () =>
    store.sql(`SELECT (CAST(CAST(ctid AS text) AS point))[0] AS page FROM users WHERE id = ${id}`);
  const before = await pageOf();
  await ok(ws.patchUser(id, replace('active', false)));
  expect(await pageOf()).toEqual(before);
});

test('the planner knows of the users of a large import at once', async () => {
  const store = await processes.store();
  const ws = await (await processes.start(store)).workspace();
  await store.sql('ALTER TABLE users SET (autovacuum_enabled = false)');
  const file = ['email,first name,last name', ...times(1000, (n) => `u${n}@example.com,A,B`)];
  await ok(ws.api.post('/members/import', file.join('\n'), { 'content-type': 'text/csv' }));
  expect(await store.sql("SELECT reltuples FROM pg_class WHERE relname = 'users'")).toEqual([
    { reltuples: 1000 },
  ]);
});
