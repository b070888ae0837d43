import { ok, scimError } from '../support/client';
import { until, useProcesses } from '../support/muster';
import { onPostgres, startPostgres } from '../support/postgres.cjs';
import { person, replace } from '../support/workspace';

const processes = useProcesses();

async function onOwnServer(...settings) {
  const postgres = await startPostgres();
  processes.defer(() => postgres.remove());
  const sql = (text) => onPostgres(postgres.url, text);
  for (const setting of settings) await sql(`ALTER SYSTEM SET ${setting}`);
  await sql('SELECT pg_reload_conf()');
  const muster = await processes.start(await processes.store('sqlite'), {
    DATABASE_URL: postgres.url,
  });
  const isReady = async () => (await muster.client().get('/readyz')).status === 200;
  return { postgres, sql, ws: await muster.workspace(), isReady };
}

test('with synchronous_commit off, a crash of the database loses no acknowledged write', async () => {
  const { sql, ws, isReady } = await onOwnServer(
    'synchronous_commit = off',
    'wal_writer_delay = 10000',
  );
  const [{ pid }] = await sql("SELECT pid FROM pg_stat_activity WHERE backend_type = 'walwriter'");
  for (let n = 0; n < 30; n++) await ws.createUser();
  // The server then drops its shared memory, and recovers from what is on disk.
  process.kill(pid, 'SIGKILL');
  await until(() =>
    sql(`SELECT 1 FROM pg_stat_activity WHERE backend_type = 'walwriter' AND pid <> ${pid}`).then(
      ([row]) => row,
      () => false,
    ),
  );
  await until(isReady);
  expect(await sql('SELECT COUNT(*) AS n FROM users')).toEqual([{ n: 30 }]);
});

test.each([
  ['off', 'on'],
  ['remote_apply', 'remote_apply'],
])("a database's synchronous_commit of %s is %s at Muster's commits", async (setting, used) => {
  const store = await processes.store();
  await store.sql(`ALTER DATABASE ${store.name} SET synchronous_commit = ${setting}`);
  const ws = await (await processes.start(store)).workspace();
  await store.sql(`CREATE TABLE seen (setting text);
    CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN INSERT INTO seen VALUES (current_setting('synchronous_commit')); RETURN NULL; END$$;
    CREATE CONSTRAINT TRIGGER note AFTER INSERT ON users INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION note()`);
  await ws.createUser();
  expect(await store.sql('SELECT setting FROM seen')).toEqual([{ setting: used }]);
});

test('on a standby, reads go on, writes and /readyz get 503, and a promotion mends it', async () => {
  const { postgres, sql, ws, isReady } = await onOwnServer();
  const { id } = await ws.createUser();
  const [{ data_directory }] = await sql('SHOW data_directory');
  await sql(`COPY (SELECT) TO '${data_directory}/standby.signal'`);
  await postgres.stop();
  await postgres.start();

  await until(async () => (await ws.scim.get(`/Users/${id}`)).status === 200);
  expect(await ws.patchUser(id, replace('active', false))).toMatchObject({
    ...scimError(503, undefined, /read-only/),
    headers: { 'retry-after': '5' },
  });
  expect(await isReady()).toBe(false);
  await sql('SELECT pg_promote()');
  await until(isReady);
  await ok(ws.scim.post('/Users', person()));
});
