import { ok } from '../support/client';
import { cli, useProcesses } from '../support/muster';
import { person, times } from '../support/workspace';

const processes = useProcesses();

test('muster copy moves everything from SQLite, and it goes on working', async () => {
  const env = {
    MUSTER_PUBLIC_URL: 'https://scim.example.com',
    MUSTER_WEBHOOK_ALLOW_PRIVATE: 'true',
  };
  const [source, target] = [await processes.store('sqlite'), await processes.store('postgres')];
  const before = await processes.start(source, env);
  const ws = await before.workspace();
  const ids = await ws.createUsers(
    times(600, (n) => person({ title: `É "${n}" \\ {,}`, active: n % 2 === 0 })),
  );
  await ws.createGroup('All', ...ids);
  await ok(ws.api.post('/webhooks', { url: `${before.url}/healthz`, types: ['webhook.replayed'] }));
  await ok(ws.scim.delete(`/Users/${ids.at(-1)}`));
  await ok(ws.api.post('/audit/erasures', { userId: ids.at(-1) }));
  const checkpoint = await ok(ws.api.get('/audit/checkpoint'));
  const state = (each) =>
    Promise.all([
      each.list({ count: 1000 }),
      each.list({}, '/Groups'),
      each.events(),
      each.used(),
      each.find('title sw "é \\"1"'),
    ]);
  const expected = await state(ws);
  await before.stop();

  const result = await cli(source.env, 'copy', '--to', target.url, '--json');
  expect([result.code, result.stderr]).toEqual([0, expect.stringContaining('users: 599\n')]);
  const { rows } = result.json();
  expect(['migrations', ...Object.keys(rows)].sort()).toEqual(await source.tables());
  for (const [table, n] of Object.entries(rows)) {
    for (const store of [source, target])
      expect(await store.sql(`SELECT COUNT(*) AS n FROM ${table}`)).toEqual([{ n }]);
  }

  const moved = ws.on(await processes.start(source, { ...env, DATABASE_URL: target.url }));
  expect(await state(moved)).toEqual(expected);
  expect((await moved.createUser()).id).toBe('601');
  expect((await ok(moved.api.post('/audit/verify', checkpoint))).valid).toBe(true);
  expect(await cli(source.env, 'copy', '--to', target.url)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('empty'),
  });
});
