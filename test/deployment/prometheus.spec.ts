import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ADMIN_TOKEN, ROOT, useProcesses } from '../support/muster';

const processes = useProcesses();
const RULES = join(ROOT, 'docs/prometheus-rules.yml');

test.each([
  ['check', RULES],
  ['test', join(__dirname, 'prometheus-rules.test.yml')],
])('promtool %s rules passes', (command, file) => {
  const { error, status, stdout, stderr } = spawnSync('promtool', [command, 'rules', file], {
    encoding: 'utf8',
  });
  expect({ error, status, output: stdout + stderr }).toEqual({
    error: undefined,
    status: 0,
    output: expect.stringContaining('SUCCESS'),
  });
});

test('a new server has every metric that the rules read', async () => {
  const muster = await processes.start(await processes.store());
  const { text } = await muster.client(ADMIN_TOKEN).get('/metrics');
  const names = new Set(readFileSync(RULES, 'utf8').match(/muster_\w+/g));
  expect([...names].map((name) => new RegExp(`^${name}[{ ]`, 'm').test(text))).toEqual([
    true,
    true,
  ]);
});
