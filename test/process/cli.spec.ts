import { ok } from '../support/client';
import { cli, until, useProcesses } from '../support/muster';
import { person } from '../support/workspace';

const processes = useProcesses();

test('sets a workspace up, and changes a running server', async () => {
  const store = await processes.store();
  const run = async (line) => {
    const result = await cli(store.env, ...line.split(' '), '--json');
    expect(result).toMatchObject({ code: 0, stderr: '' });
    return result.json();
  };
  expect((await run('migrate')).applied).not.toEqual([]);
  expect((await run('migrate')).applied).toEqual([]);
  const workspace = await run(
    'workspace create acme --regular-seats 2 --owner ada@example.com --given-name Ada --family-name Stone',
  );
  expect(workspace).toMatchObject({ slug: 'acme', ownerId: '1', plan: { seats: { regular: 2 } } });
  const { id, token } = await run('token create acme --name Okta');
  expect((await run('token list acme')).data).toMatchObject([{ id, name: 'Okta', scope: 'scim' }]);

  const muster = await processes.start(store, { MUSTER_ADMIN_TOKEN: '' });
  const scim = muster.client(token, '/scim/v2');
  await ok(scim.post('/Users', person()));
  await run(`token revoke acme ${id}`);
  await until(async () => (await scim.get('/Users')).status === 401);

  const oldAdmin = muster.client(muster.printed('Admin token'));
  expect((await ok(oldAdmin.get('/api/v1/workspaces'))).data).toHaveLength(1);
  const admin = muster.client((await run('admin-token reset')).token);
  await until(async () => (await oldAdmin.get('/api/v1/workspaces')).status === 401);
  const { data } = await ok(admin.get('/api/v1/workspaces/acme/audit/events', { actorId: 'cli' }));
  expect(data.map(({ type }) => type)).toEqual([
    'workspace.created',
    'user.created',
    'workspace.owner_changed',
    'token.created',
    'token.revoked',
    'token.admin_reset',
  ]);
});

test('a mistake is one line, or JSON, and exit code 1', async () => {
  const { env } = await processes.store();
  expect(await cli(env, 'token', 'create', 'nobody')).toMatchObject({
    code: 1,
    stderr: 'muster: No workspace has the slug "nobody".\n',
  });
  const refused = await cli(
    env,
    '--json',
    'workspace',
    'create',
    'acme',
    '--regular-seats',
    'many',
  );
  expect([refused.code, JSON.parse(refused.stderr).error]).toEqual([
    1,
    expect.stringContaining('plan.seats.regular'),
  ]);
  expect(await cli({}, 'token', 'create', '--help')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--json'),
  });
});
