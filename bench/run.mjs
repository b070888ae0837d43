import { mkdirSync, writeFileSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { startPostgres } from '../test/support/postgres.cjs';
import { alerts } from './alerts.mjs';
import { compare } from './compare.mjs';
import { fresh } from './fresh.mjs';
import { growth } from './growth.mjs';
import { limits } from './limits.mjs';
import { scale } from './scale.mjs';
import { stopAll } from './servers.mjs';
import { webhooks } from './webhooks.mjs';

const PARTS = { compare, fresh, scale, webhooks, alerts, growth, limits };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: 'string', default: '3' },
    seconds: { type: 'string', default: '4' },
    users: { type: 'string', default: '1000000' },
    only: { type: 'string', default: '' },
    scenario: { type: 'string', default: '' },
    baseline: { type: 'string' },
  },
});
const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
if (unknown)
  throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}.`);

const postgres = await startPostgres();
const options = {
  postgresUrl: postgres.url,
  runs: Number(values.runs),
  seconds: Number(values.seconds),
  users: Number(values.users),
  scenario: values.scenario,
  baseline: values.baseline && resolve(values.baseline),
  wanted: (name) => new RegExp(values.only, 'i').test(name),
};
console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`,
);

const folder = new URL('results/', import.meta.url);
mkdirSync(folder, { recursive: true });
try {
  for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
    for (const [file, content] of Object.entries(await PARTS[name](options))) {
      writeFileSync(new URL(file, folder), content);
      if (file.endsWith('.md')) console.log(`\n${content}`);
    }
  }
} finally {
  await stopAll();
  await postgres.remove();
}
