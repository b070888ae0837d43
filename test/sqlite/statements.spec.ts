import { Test } from '@nestjs/testing';
import { getDataSourceToken } from '@nestjs/typeorm';
import { join } from 'node:path';
import { ADMIN_TOKEN, ROOT, useProcesses } from '../support/muster';
import { add, idsOf, members, patchOf, person, replace, times } from '../support/workspace';

const processes = useProcesses();
const built = (path) => jest.requireActual(join(ROOT, 'dist', path));

const BACKGROUND =
  /request_log|"tokens"|rules_cursor" >=|purge_at" <=|migrations|deleted_at" IS|"webhooks"|DISTINCT "alert"/;

let admin, scim, statements, planOf;

beforeEach(async () => {
  const environment = jest.replaceProperty(process, 'env', {
    ...(await processes.store()).env,
    MUSTER_ADMIN_TOKEN: ADMIN_TOKEN,
    LOG_LEVEL: 'silent',
  });
  const adapter = built('server/http.adapter').createAdapter({ trustProxy: false });
  const module = await Test.createTestingModule({
    imports: [built('app.module').AppModule],
  }).compile();
  const app = module.createNestApplication(adapter, { logger: false, bodyParser: false });
  environment.restore();
  processes.defer(() => app.close());
  await app.init();
  // These two would run statements of their own at any moment.
  await app.get(built('alerts/checks/check.worker').CheckWorker).beforeApplicationShutdown();
  await app.get(built('alerts/failures/outcome.tracker').OutcomeTracker).onApplicationShutdown();
  statements = [];
  const values = new Map();
  for (const name of [undefined, 'writer'])
    app.get(getDataSourceToken(name)).subscribers.push({
      afterQuery: ({ query, parameters }) => (
        statements.push(query),
        values.set(query, parameters)
      ),
    });
  planOf = (query) =>
    app.get(getDataSourceToken()).query(`EXPLAIN QUERY PLAN ${query}`, values.get(query));

  const client = (token, base) => async (method, path, payload) => {
    const headers = { authorization: `Bearer ${token}` };
    const answer = await app.inject({ method, url: base + path, payload, headers });
    expect(answer.statusCode).toBeLessThan(300);
    return answer.body && answer.json();
  };
  admin = client(ADMIN_TOKEN, '/api/v1/workspaces');
  await admin('POST', '', { slug: 'acme', name: 'Acme' });
  const { token } = await admin('POST', '/acme/tokens', { name: 'Test', scope: 'scim' });
  scim = client(token, '/scim/v2');
});

/** An action's result, its statements, and the table that each of those reads or writes. */
async function watch(action) {
  statements.length = 0;
  const result = await action();
  const sql = statements.filter((text) => !BACKGROUND.test(text));
  const tables = sql.flatMap((text) => /.*(?:FROM|INTO|UPDATE) "(\w+)"/.exec(text)?.[1] ?? []);
  return { result, sql, tables: tables.join(' ') };
}

const lookUp = (userName) =>
  scim('GET', `/Users?filter=${encodeURIComponent(`userName eq "${userName}"`)}`);

const createInBulk = (people) =>
  scim('POST', '/Bulk', {
    Operations: people.map((data, n) => ({ method: 'POST', path: '/Users', bulkId: `${n}`, data })),
  });

test('rules and extensions cost a request no statement of their own', async () => {
  const group = await scim('POST', '/Groups', { displayName: 'Crew' });
  const commonestCalls = async (externalId) => {
    const create = await watch(() => scim('POST', '/Users', person({ externalId })));
    const { id, userName } = create.result;
    return [
      create,
      await watch(() => lookUp(userName)),
      await watch(() => scim('GET', '/Users')),
      await watch(() => scim('PATCH', `/Users/${id}`, patchOf(replace('active', false)))),
      await watch(() => scim('PATCH', `/Groups/${group.id}`, patchOf(add('members', members(id))))),
    ].map(({ tables }) => tables);
  };
  await scim(
    'PATCH',
    `/Groups/${group.id}`,
    patchOf(add('members', members((await scim('POST', '/Users', person())).id))),
  );
  const plain = await commonestCalls('first');
  expect(plain).toEqual([
    'workspaces users users user_emails audit_events workspaces',
    'users',
    'workspaces users',
    'workspaces users users audit_events workspaces',
    'workspaces user_groups users group_members group_members users user_groups audit_events workspaces',
  ]);

  await admin('PUT', '/acme/extensions/urn:acme:User', {
    name: 'Acme',
    attributes: [{ name: 'level', type: 'integer' }],
  });
  await admin('PUT', '/acme/rules', {
    rules: [{ name: 'Leads', when: 'urn:acme:User:level gt 3', role: 'lead' }],
  });
  expect(await commonestCalls('second')).toEqual(plain);
});

test('look-ups by name that arrive together are one statement, and each gets its own answer', async () => {
  const ids = [];
  for (const userName of ['a@example.com', 'Élan@example.com'])
    ids.push((await scim('POST', '/Users', person({ userName }))).id);
  const names = ['élan@example.com', 'no one', 'A@example.com', '\\",[\\\\', 'a@example.com'];
  const { result, tables } = await watch(() => Promise.all(names.map(lookUp)));
  expect(result.map(idsOf)).toEqual([[ids[1]], [], [ids[0]], [], [ids[0]]]);
  expect(tables).toBe('users');
});

test('any number of events is one prepared statement', async () => {
  const inserts = [];
  for (const count of [2, 3]) {
    const { id } = await scim('POST', '/Groups', { displayName: `Of ${count}` });
    const { Operations } = await createInBulk(times(count, () => person()));
    const ids = Operations.map(({ location }) => location.split('/').pop());
    const { sql } = await watch(() =>
      scim('PATCH', `/Groups/${id}`, patchOf(add('members', members(...ids)))),
    );
    inserts.push(sql.filter((text) => text.includes('INTO "audit_events"')));
  }
  expect(inserts[0]).toHaveLength(1);
  expect(inserts[1]).toEqual(inserts[0]);
});

test('a list of creates, and one of changes, takes the statements of a single one', async () => {
  const creates = await watch(() => createInBulk(times(5, () => person())));
  expect(creates.tables).toBe('workspaces users users user_emails audit_events workspaces');
  const Operations = creates.result.Operations.map(({ location }) => ({
    method: 'PATCH',
    path: `/Users/${location.split('/').pop()}`,
    data: patchOf(replace('active', false)),
  }));
  const { tables } = await watch(() => scim('POST', '/Bulk', { Operations }));
  expect(tables).toBe('workspaces users users audit_events workspaces');
});

test('a taken name does not make the other writes of its commit run again', async () => {
  const taken = person();
  const { result, sql } = await watch(() => createInBulk([taken, taken, person()]));
  expect(result.Operations.map(({ status }) => status)).toEqual(['201', '409', '201']);
  expect(sql).not.toContain('ROLLBACK');
});

test('a check for alerts finds users and events by their keys, and walks through no workspace', async () => {
  const { Operations } = await createInBulk(times(3, () => person({ externalId: 'same' })));
  const [first, second] = Operations.map(({ location }) => `/Users/${location.split('/').pop()}`);
  await scim('PATCH', first, patchOf(replace('active', false)));
  await scim('DELETE', second);
  const { result, sql } = await watch(() => admin('GET', '/acme/alerts'));
  expect(result.data).toMatchObject([{ kind: 'leaver_has_access' }]);
  const steps = [];
  for (const query of sql.filter((text) => /"(users|user_emails|audit_events)"/.test(text)))
    steps.push(...(await planOf(query)).map(({ detail }) => detail));
  const ofLargeTables = steps.filter((step) =>
    /^(SCAN|SEARCH) (user|holder|event|named)\b/.test(step),
  );
  expect(ofLargeTables.length).toBeGreaterThan(10);
  expect(ofLargeTables.filter((step) => !/rowid=|_key=|target_id=|seq[=>]/.test(step))).toEqual([]);
});
