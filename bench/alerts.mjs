import { setTimeout as sleep } from 'node:timers/promises';
import { Directory, patchOf } from './directory.mjs';
import { Api, counted, measure, measureInTurns } from './load.mjs';
import { against, number, ratio } from './report.mjs';
import { onEachDatabase, startMuster } from './servers.mjs';

const IDLE_SECONDS = 20;
const REFUSED = patchOf({ op: 'replace', path: '/active', value: false });

const apiOf = (server) => new Api(`${server.ready.url}/api/v1`, server.adminToken);

async function idleShare(server) {
  await sleep(5000);
  const before = server.cpuSeconds();
  await sleep(IDLE_SECONDS * 1000);
  return `${ratio(((server.cpuSeconds() - before) / IDLE_SECONDS) * 100)}%`;
}

/** Every workspace has been connected, and each tenth has a leaver. */
async function startFleet(postgresUrl, size) {
  const server = await startMuster(postgresUrl);
  let made = 1;
  const add = async () => {
    const n = made++;
    const directory = new Directory(await server.addWorkspace(`w${n}`));
    await directory.create();
    if (n % 10 === 0) await directory.api.json(400, 'PATCH', `/Users/${directory.ids[0]}`, REFUSED);
    await directory.api.close();
  };
  await measure(add, { count: size - 1 });
  await server.settle();
  return server;
}

async function measureFleet(postgresUrl, note) {
  const servers = [await startFleet(postgresUrl, 1000), await startFleet(postgresUrl, 100)];
  note('Idle with 1,000 workspaces and 200 alerts: of a core', await idleShare(servers[0]));
  const apis = servers.map(apiOf);
  const [large, small] = await measureInTurns(
    apis.map((api) => () => api.json(200, 'GET', '/fleet?limit=25')),
    { turn: { count: 50, connections: 1 }, turns: 6, warmUps: 2 },
  );
  note(
    "The fleet's first page, with 1,000 workspaces against 100",
    against(large.median, small.median, ' ms'),
  );
  await Promise.all([...apis.map((api) => api.close()), ...servers.map((server) => server.stop())]);
}

/** From a refused deactivation to its alert. The list of all workspaces starts no check of theirs. */
async function secondsToAlert(server, directory) {
  const api = apiOf(server);
  await directory.create();
  const started = performance.now();
  await directory.api.json(400, 'PATCH', `/Users/${directory.ids.at(-1)}`, REFUSED);
  while ((await api.json(200, 'GET', '/alerts?kind=leaver_has_access')).data.length === 0)
    await sleep(20);
  await api.close();
  return (performance.now() - started) / 1000;
}

/**
 * Checks run after their writes. So each server has the load for seconds on end, and its CPU time
 * is counted through the other's turn too.
 */
async function measureWrites(postgresUrl, note, { baseline, seconds }) {
  const servers = [await startMuster(postgresUrl), await startMuster(postgresUrl, {}, baseline)];
  const directories = servers.map(({ scim }) => new Directory(scim));
  for (const directory of directories) await directory.growTo(10_000);
  for (const server of servers) await server.settle();
  for (const [label, name] of [
    ['Creates', 'create'],
    ['PATCHes of active', 'toggle'],
  ]) {
    const calls = directories.map((directory) => directory[name]);
    await measureInTurns(calls, counted(3000));
    const before = servers.map((server) => server.cpuSeconds());
    const results = await measureInTurns(calls, { turn: { seconds: 3 }, turns: 2 * seconds });
    const [now, then] = results.map(
      ({ rate, seconds: taken }, index) =>
        (1000 * (servers[index].cpuSeconds() - before[index])) / (rate * taken),
    );
    note(
      `${label} a second, against the baseline`,
      against(results[0].rate, results[1].rate, '', number),
    );
    note(`${label}: the server's CPU time for each`, against(now, then, ' ms'));
  }
  for (const server of servers) await server.stop();
}

async function measureLarge(postgresUrl, note) {
  const server = await startMuster(postgresUrl);
  const directory = new Directory(server.scim);
  await directory.growTo(100_000);
  note(
    'A refusal to its alert, straight after 100,000 creates',
    `${ratio(await secondsToAlert(server, directory))} s`,
  );
  await server.settle();
  note('Idle with 100,000 users: of a core', await idleShare(server));
  await server.stop();
}

export async function alerts(options) {
  const parts = {
    writes: options.baseline && measureWrites,
    fleet: measureFleet,
    large: measureLarge,
  };
  const measureOn = async (postgresUrl, note) => {
    for (const [name, part] of Object.entries(parts))
      if (part && new RegExp(options.scenario).test(name)) await part(postgresUrl, note, options);
  };
  return { 'alerts.md': await onEachDatabase(options, '', measureOn) };
}
