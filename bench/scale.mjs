import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Directory, namesOf, patchOf } from './directory.mjs';
import { check, meanwhile, measure, measureInTurns, percentile, timed } from './load.mjs';
import { against, number, ratio } from './report.mjs';
import { onEachDatabase, startMuster } from './servers.mjs';

const SIZES = [100_000, 10_000];
const ONE_AT_A_TIME = { turn: { count: 10, connections: 1 }, turns: 5, warmUps: 2 };
const SORTS = [
  'name.familyName',
  'name.givenName',
  'displayName',
  'meta.created',
  'meta.lastModified',
];

/** There are 500 given names, and 20 people to each family name. */
const nameOf = (n, kinds) => hash('md5', `name ${n % kinds}`).slice(0, 8);
const fileOf = (size) =>
  [
    'email,first name,last name',
    ...Array.from(
      { length: size },
      (_, n) => `${namesOf(n).userName},g${nameOf(n, 500)},f${nameOf(n, size / 20)}`,
    ),
  ].join('\n');
const rulesOf = (groupId) =>
  Array.from({ length: 20 }, (_, n) => ({
    name: `Rule ${n}`,
    when:
      n === 19
        ? `groups.value eq "${groupId}"`
        : n % 2
          ? `groups.display eq "Team ${n}"`
          : `title eq "Title ${n}"`,
    role: `role${n}`,
  }));

async function start(postgresUrl, size) {
  const server = await startMuster(postgresUrl);
  const neighbour = new Directory(await server.addWorkspace('neighbour'));
  await neighbour.growTo(1000);
  await measure(neighbour.lookUpBy('userName'), { count: 1000 });
  return { server, size, neighbour, directory: new Directory(server.scim) };
}

/** Runs a job on each server, and notes its time and what a neighbour's reads took meanwhile on the large one. */
async function job(subjects, note, label, work) {
  const results = [];
  for (const subject of subjects)
    results.push(await meanwhile(() => work(subject), subject.neighbour.lookUpBy('userName')));
  const [{ seconds, times }, small] = results;
  note(label, against(seconds, small.seconds, ' s'));
  note(
    `${label}: a neighbour's read, p99 and worst`,
    `${number(percentile(times, 0.99))} ms, ${number(percentile(times, 1))} ms`,
  );
}

async function importAll(subjects, note) {
  const files = new Map(subjects.map((subject) => [subject, fileOf(subject.size)]));
  await job(subjects, note, 'Import', async (subject) =>
    check(
      (await subject.server.admin.json(200, 'POST', '/bench/members/import', files.get(subject)))
        .created === subject.size,
      'import',
    ),
  );
  const [{ server }] = subjects;
  const tooLong = fileOf(100_020);
  note(
    'Refusing a file of too many rows',
    `${ratio((await measure(() => server.admin.json(413, 'POST', '/bench/members/import', tooLong), { count: 1 })).seconds)} s`,
  );
  note('Peak memory while importing, in MiB', number(server.peakMiB()));
  for (const { server, directory, size } of subjects) {
    const first = Number(
      (await server.admin.json(200, 'GET', '/bench/members?limit=1')).data[0].id,
    );
    Object.assign(directory, { size, ids: Array.from({ length: size }, (_, n) => first + n) });
    // An import has no display names, so one in fifty gets one here.
    for (let from = 0; from < size; from += 10_000) {
      const Operations = Array.from({ length: 200 }, (_, n) => ({
        method: 'PATCH',
        path: `/Users/${first + from + n * 50}`,
        data: patchOf({ op: 'replace', path: 'displayName', value: nameOf(from + n, size) }),
      }));
      await directory.api.json(200, 'POST', '/Bulk', { Operations });
    }
    await server.settle();
    server.resetPeak();
  }
}

async function reads(subjects, note) {
  const compare = async (callOf) =>
    (await measureInTurns(subjects.map(callOf), ONE_AT_A_TIME)).map(({ median }) => median);
  const list = (queryOf, count) => (subject) => async () =>
    check(
      (
        await subject.directory.api.json(
          200,
          'GET',
          `/Users?${new URLSearchParams(queryOf(subject))}`,
        )
      ).Resources.length === count,
      'list',
    );
  for (const subject of subjects) {
    subject.since = new Date().toISOString();
    for (const id of subject.directory.ids.slice(0, 20))
      await subject.directory.api.json(
        200,
        'PATCH',
        `/Users/${id}`,
        patchOf({ op: 'replace', path: 'nickName', value: 'New' }),
      );
  }
  const family = `f${nameOf(7, 500).slice(0, 7)}`;
  const calls = {
    '`meta.lastModified ge` that finds 20': list(
      ({ since }) => ({ filter: `meta.lastModified ge "${since}"` }),
      20,
    ),
    '`userName sw` that finds one': list(
      () => ({ filter: `userName sw "${namesOf(7).userName.slice(0, 9)}"` }),
      1,
    ),
    '`name.familyName sw` that finds 20': list(
      () => ({ filter: `name.familyName sw "${family}"` }),
      20,
    ),
    '`name.givenName sw` that finds one in 500, the first 20': list(
      () => ({ filter: `name.givenName sw "g${nameOf(7, 500).slice(0, 7)}"`, count: 20 }),
      20,
    ),
    "The members' `search` that finds 20":
      ({ server }) =>
      async () =>
        check(
          (await server.admin.json(200, 'GET', `/bench/members?search=${family}`)).data.length ===
            20,
          'search',
        ),
  };
  for (const [label, callOf] of Object.entries(calls))
    note(label, against(...(await compare(callOf)), ' ms'));
  for (const sortBy of SORTS) {
    const both = [];
    for (const sortOrder of ['ascending', 'descending'])
      both.push(await compare(list(() => ({ sortBy, sortOrder }), 100)));
    note(
      `A first page by \`${sortBy}\`, the worse direction`,
      against(...both.sort((a, b) => b[0] / b[1] - a[0] / a[1])[0], ' ms'),
    );
  }
  await job(subjects, note, 'Reading everyone by `startIndex`', ({ directory }) =>
    directory.readAllByIndex(),
  );
  await job(subjects, note, 'Reading everyone by cursor', ({ directory }) =>
    directory.readAllByCursor(),
  );
  await job(subjects, note, 'A scan with `co`', (subject) =>
    list(() => ({ filter: 'userName co "nobody"' }), 0)(subject)(),
  );
}

async function groupsAndRules(subjects, note) {
  await job(
    subjects,
    note,
    'Filling a group with everyone',
    async (subject) =>
      (subject.groupId = await subject.directory.createGroup('All', subject.directory.ids)),
  );
  const toggles = await measureInTurns(
    subjects.map(({ directory, groupId, size }) => directory.memberToggle(groupId, size)),
    ONE_AT_A_TIME,
  );
  note('One member of that group', against(toggles[0].median, toggles[1].median, ' ms'));
  const writes = [];
  await job(
    subjects,
    note,
    "A change of rules that changes everyone's role",
    async ({ server, directory, groupId }) => {
      const change = () =>
        server.admin.json(200, 'PUT', '/bench/rules', { rules: rulesOf(groupId) });
      writes.push(percentile((await meanwhile(change, directory.toggle)).times, 1));
    },
  );
  note("The workspace's own slowest write meanwhile", `${number(writes[0])} ms`);
  await job(
    subjects,
    note,
    'Verifying the log, of three events for each user',
    async ({ server }) =>
      check((await server.admin.json(200, 'GET', '/bench/audit/verify')).valid, 'verify'),
  );
  await job(subjects, note, 'Exporting that log', async ({ server, size }) => {
    let lines = 0;
    await server.admin.stream(
      200,
      'GET',
      '/bench/audit/export?format=ndjson',
      undefined,
      (chunk) => {
        for (let at = chunk.indexOf('\n'); at >= 0; at = chunk.indexOf('\n', at + 1)) lines++;
      },
    );
    check(lines >= 3 * size, 'export');
  });
  await job(subjects, note, 'A Bulk request of 1,000 creates', ({ directory }) =>
    directory.createInBulk(),
  );
}

/** On the small server: two workspaces that differ only in their rules. Each change of membership changes a role. */
async function costOfRules({ server }, note, { seconds }) {
  const workspaces = [];
  for (const slug of ['ruled', 'plain']) {
    const directory = new Directory(await server.addWorkspace(slug));
    await directory.growTo(1000);
    const groupId = await directory.createGroup('All', directory.ids);
    if (slug === 'ruled')
      await server.admin.json(200, 'PUT', '/ruled/rules', { rules: rulesOf(groupId) });
    workspaces.push({
      'User PATCHes': directory.toggle,
      'One-member group PATCHes': directory.memberToggle(groupId, 1000),
    });
  }
  for (const label of Object.keys(workspaces[0])) {
    const [ruled, plain] = await measureInTurns(
      workspaces.map((calls) => calls[label]),
      timed(seconds),
    );
    note(
      `${label} a second with 20 rules, against none`,
      against(ruled.rate, plain.rate, '', number),
    );
  }
}

async function deletion({ server }, note) {
  const remove = async () => {
    await server.admin.json(204, 'DELETE', '/bench?confirm=bench');
    while (
      (await server.store.sql('SELECT 1 FROM workspaces WHERE purge_at IS NOT NULL')).length > 0
    )
      await sleep(200);
  };
  note(
    'Deleting the large workspace, to the last of its data',
    `${number((await measure(remove, { count: 1 })).seconds)} s`,
  );
}

export async function scale(options) {
  const table = await onEachDatabase(
    options,
    '100,000 users, against 10,000',
    async (postgresUrl, note) => {
      const subjects = [];
      for (const size of SIZES) subjects.push(await start(postgresUrl, size));
      await importAll(subjects, note);
      await reads(subjects, note);
      await groupsAndRules(subjects, note);
      note('Peak memory after the import, in MiB', number(subjects[0].server.peakMiB()));
      await deletion(subjects[0], note);
      await subjects[0].server.stop();
      await costOfRules(subjects[1], note, options);
      await subjects[1].server.stop();
    },
  );
  return { 'scale.md': table };
}
