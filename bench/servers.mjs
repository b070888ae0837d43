import Sqlite from 'better-sqlite3';
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onPostgres } from '../test/support/postgres.cjs';
import { Api } from './load.mjs';
import { table } from './report.mjs';

const ROOT = join(import.meta.dirname, '..');
const ADMIN_TOKEN = randomBytes(24).toString('hex');
const running = new Set();

export const stopAll = () => Promise.all([...running].map((server) => server.stop()));

async function newStore(postgresUrl) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'muster-bench-'));
  const database = `bench_${randomBytes(6).toString('hex')}`;
  if (postgresUrl) await onPostgres(postgresUrl, `CREATE DATABASE ${database}`);
  const databaseUrl = postgresUrl && new URL(database, postgresUrl).href;
  const remove = async () => {
    if (postgresUrl) await onPostgres(postgresUrl, `DROP DATABASE ${database} WITH (FORCE)`);
    fs.rmSync(folder, { recursive: true });
  };
  const sql = (text) => {
    if (databaseUrl) return onPostgres(databaseUrl, text);
    const file = new Sqlite(join(folder, 'data/muster.db'), { readonly: true });
    const rows = file.prepare(text).all();
    file.close();
    return rows;
  };
  return { folder, databaseUrl, sql, remove };
}

/** Starts a process with its log going to a file, and waits for `ready` in it. */
async function launch(args, store, env, ready) {
  const { folder, databaseUrl } = store;
  const log = join(folder, 'log');
  const child = spawn(process.execPath, args, {
    cwd: folder,
    env: { PATH: process.env.PATH, ...env, ...(databaseUrl && { DATABASE_URL: databaseUrl }) },
    stdio: ['ignore', fs.openSync(log, 'w'), 'inherit'],
  });
  const exited = once(child, 'exit');
  const proc = (name) => fs.readFileSync(`/proc/${child.pid}/${name}`, 'utf8');
  const server = {
    store,
    peakMiB: () => Number(/VmHWM:\s+(\d+)/.exec(proc('status'))[1]) / 1024,
    /** The peak is then counted from now. */
    resetPeak: () => fs.writeFileSync(`/proc/${child.pid}/clear_refs`, '5'),
    cpuSeconds: () =>
      proc('stat')
        .split(' ')
        .slice(13, 15)
        .reduce((sum, ticks) => sum + ticks / 100, 0),
    /** What autovacuum does within a minute, done now so that it does not land in a measurement. */
    settle: () => databaseUrl && onPostgres(databaseUrl, 'VACUUM ANALYZE'),
    async stop({ keepStore = false } = {}) {
      running.delete(server);
      await Promise.all([server.scim?.close(), server.admin?.close()]);
      child.kill();
      await exited;
      if (!keepStore) await store.remove();
    },
  };
  running.add(server);
  // A start may have a large store to migrate.
  for (let tries = 0; tries < 12_000 && child.exitCode === null; tries++) {
    const line = ready.exec(fs.readFileSync(log, 'utf8'));
    if (line) return Object.assign(server, { ready: JSON.parse(line[0]) });
    await sleep(50);
  }
  throw new Error(`${args.join(' ')} did not start`);
}

/** Muster as it comes, but for the rate limit. `PROFILE=<folder>` writes a CPU profile there. */
export async function startMusterOn(store, env = {}, root = ROOT) {
  const profile = process.env.PROFILE
    ? ['--cpu-prof', `--cpu-prof-dir=${process.env.PROFILE}`]
    : [];
  const settings = { PORT: '0', MUSTER_ADMIN_TOKEN: ADMIN_TOKEN, MUSTER_RATE_LIMIT: '0', ...env };
  const server = await launch(
    [...profile, join(root, 'dist/main.js'), 'serve'],
    store,
    settings,
    /^.*is listening"\}$/m,
  );
  server.adminToken = ADMIN_TOKEN;
  server.admin = new Api(`${server.ready.url}/api/v1/workspaces`, ADMIN_TOKEN);
  server.connect = async (slug) => {
    const { token } = await server.admin.json(201, 'POST', `/${slug}/tokens`, {
      name: 'Bench',
      scope: 'scim',
    });
    return new Api(`${server.ready.url}/scim/v2`, token);
  };
  /** Returns its SCIM client. */
  server.addWorkspace = async (slug) => {
    await server.admin.json(201, 'POST', '', { slug, name: slug });
    return server.connect(slug);
  };
  return server;
}

/** On a store of its own, with the workspace `bench`. */
export async function startMuster(postgresUrl, env, root) {
  const server = await startMusterOn(await newStore(postgresUrl), env, root);
  return Object.assign(server, { scim: await server.addWorkspace('bench') });
}

/** A column for each database that is wanted, from the rows that `measure(postgresUrl, note)` notes. */
export async function onEachDatabase({ postgresUrl, wanted }, heading, measure) {
  const databases = [['PostgreSQL', postgresUrl], ['SQLite']].filter(([name]) => wanted(name));
  const rows = {};
  for (const [name, url] of databases) {
    await measure(url, (label, text) => {
      (rows[label] ??= [label]).push(text);
      console.log(`${name}: ${label}: ${text}`);
    });
  }
  return table([heading, ...databases.map(([name]) => name)], Object.values(rows));
}

/** A peer or the floor: a script that prints its URL and token when it is ready. */
export async function startScript(script, postgresUrl) {
  const peers = join(ROOT, 'bench/peers');
  if (script.startsWith('peers/') && !fs.existsSync(join(peers, 'node_modules'))) {
    execFileSync('npm', ['ci', '--ignore-scripts'], { cwd: peers, stdio: 'inherit' });
  }
  const server = await launch(
    [join(ROOT, 'bench', script)],
    await newStore(postgresUrl),
    {},
    /^\{"url".*\}$/m,
  );
  server.scim = new Api(server.ready.url, server.ready.token);
  return server;
}
