import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';

const DEBIAN_VERSIONS = '/usr/lib/postgresql';
const NOBODY = 65534;
/** PostgreSQL refuses to run as root. */
const owner = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};

/** Debian and Ubuntu keep the server's programs off the PATH. */
function findPrograms() {
  const versions = fs.existsSync(DEBIAN_VERSIONS) ? fs.readdirSync(DEBIAN_VERSIONS) : [];
  return [
    ...process.env.PATH.split(delimiter),
    ...versions.sort((a, b) => b - a).map((version) => join(DEBIAN_VERSIONS, version, 'bin')),
  ].find((bin) => ['initdb', 'postgres'].every((name) => fs.existsSync(join(bin, name))));
}

async function freePort() {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address();
  await once(listener.close(), 'close');
  return port;
}

const [bin, port, password] = [findPrograms(), await freePort(), randomBytes(12).toString('hex')];
const folder = fs.mkdtempSync(join(tmpdir(), 'muster-postgres-'));
const asOwner = { ...owner, cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] };
let server;

function create() {
  if (!bin) throw new Error('Install PostgreSQL 15 or later, with its `initdb` on the PATH.');
  if (owner.uid) fs.chownSync(folder, owner.uid, owner.gid);
  fs.writeFileSync(join(folder, 'password'), password);
  fs.chmodSync(join(folder, 'password'), 0o644);
  const access = ['--username=postgres', '--auth=scram-sha-256', '--pwfile=password'];
  // A locale that does not sort by code point, as most real servers have.
  const locale = ['--encoding=UTF8', '--locale=C', '--locale-provider=icu', '--icu-locale=en-US'];
  execFileSync(join(bin, 'initdb'), ['--pgdata=data', ...access, ...locale], asOwner);
}

function start() {
  const loopback = ['-h', '127.0.0.1', '-p', String(port), '-c', 'unix_socket_directories='];
  server = spawn(join(bin, 'postgres'), ['-D', 'data', ...loopback], asOwner);
  return new Promise((resolve, reject) => {
    const log = [];
    createInterface(server.stderr).on('line', (line) => {
      if (log.length < 20) log.push(line);
      if (/ready to accept (read-only )?connections/.test(line)) resolve();
    });
    server.on('error', reject).on('close', () => reject(new Error(log.join('\n'))));
  });
}

/** SIGINT is PostgreSQL's fast shutdown, which does not wait for clients. */
async function stop() {
  if (server?.kill('SIGINT')) await once(server, 'exit');
}

async function remove() {
  await stop();
  fs.rmSync(folder, { recursive: true, force: true });
  process.exit();
}

async function open() {
  create();
  await start();
  return `postgres://postgres:${password}@127.0.0.1:${port}/postgres`;
}

for (const event of ['disconnect', 'SIGINT', 'SIGTERM']) process.on(event, remove);
process.on('message', async (command) => {
  const answer = await { open, start, stop }[command]().then(
    (result) => ({ result }),
    (error) => ({ error: error.message }),
  );
  if (process.connected) process.send(answer);
});
