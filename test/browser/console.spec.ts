import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { click, inspect, MARKUP, openPage, see, submit } from '../support/browser';
import { ok } from '../support/client';
import { ADMIN_TOKEN, MAIN, until, useProcesses } from '../support/muster';
import { Receiver } from '../support/receiver';
import { person, replace, times } from '../support/workspace';

const processes = useProcesses();
jest.setTimeout(400_000);

test('the demo opens signed in, on a store of its own, and every view works in both colours and on a phone', async () => {
  const { dir, env } = await processes.store();
  const child = spawn(process.execPath, [MAIN, 'demo', '--json'], {
    env: { ...env, DATABASE_URL: 'not even a URL', TMPDIR: dir },
  });
  processes.defer(() => child.kill('SIGKILL'));
  const { consoleUrl, setupUrl } = JSON.parse((await once(child.stdout, 'data'))[0]);
  const { origin } = new URL(consoleUrl);
  const { page, problems } = await openPage(processes, origin);
  await page.goto(consoleUrl);
  for (const title of [
    'A leaver still has access',
    'Many people lost',
    'expires soon',
    'no free seat',
    'have failed',
  ])
    await see(page, title);

  const inAcme = [
    'alerts',
    'problems',
    'members',
    'members/3',
    'members/import',
    'groups',
    'rules',
    'audit',
    'webhooks',
    'access',
    'settings',
  ];
  const views = {
    workspaces: '',
    'all-alerts': '/alerts',
    leavers: '/leavers',
    installation: '/installation',
    overview: '/workspaces/acme',
    ...Object.fromEntries(
      inAcme.map((view) => [view.replace('/', '-'), `/workspaces/acme/${view}`]),
    ),
  };
  for (const [suffix, colorScheme, width] of [
    ['', 'light', 1280],
    ['-phone', 'dark', 375],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 860 });
    for (const [name, path] of Object.entries(views)) {
      await page.goto(`${origin}/console${path}`);
      await inspect(page, `console-${name}${suffix}`);
    }
  }
  await page.goto(setupUrl);
  await page.getByRole('radio', { name: 'Entra ID' }).click();
  await inspect(page, 'setup-provider-phone');
  await click(page, 'See all alerts.', 'link');
  await inspect(page, 'setup-alerts-phone');
  expect(problems).toEqual([]);
  child.kill();
  await once(child, 'exit');
  expect(readdirSync(dir)).toEqual([]);
});

test("the operator's main paths", async () => {
  const muster = await processes.start(await processes.store(), {
    MUSTER_WEBHOOK_ALLOW_PRIVATE: 'true',
  });
  const [receiver, ws] = [await Receiver.start(), await muster.workspace({ name: MARKUP })];
  processes.defer(() => receiver.stop());
  const { page, problems } = await openPage(processes, muster.url);
  const open = (name) => page.getByRole('navigation').getByRole('link', { name }).click();
  const close = async (dialog) => (
    await page.keyboard.press('Escape'),
    dialog.waitFor({ state: 'detached' })
  );
  const unbounded = [];
  page.on(
    'request',
    (request) =>
      /\/api\/.*\/(fleet|alerts|workspaces|members|groups|events)(\?(?!.*limit=)|$)/.test(
        request.url(),
      ) &&
      request.method() === 'GET' &&
      unbounded.push(request.url()),
  );

  await page.goto(`${muster.url}/console`);
  await inspect(page, 'console-sign-in');
  await page.getByLabel('Admin token').fill(ADMIN_TOKEN);
  await page.keyboard.press('Enter');
  await submit(page, 'New workspace', { Name: 'Other', Slug: 'other' });
  await see(page, 'No requests came');
  await inspect(page, 'console-overview-empty');
  await click(page, 'Workspaces', 'link');
  await page.getByRole('searchbox').fill('IMG');
  await page.getByRole('link', { name: 'Other' }).waitFor({ state: 'detached' });
  await click(page, MARKUP, 'link');

  await open('Webhooks');
  let dialog = await submit(page, 'Add a webhook', {
    URL: receiver.url,
    Events: 'user.deactivated',
  });
  const secret = await dialog.getByLabel('Signing secret', { exact: true }).inputValue();
  await close(dialog);

  await open('Members');
  await click(page, 'Import', 'link');
  const rows = [
    'email;first name;last name',
    ...times(30, (n) => `u${n}@example.com;Zoë;N${n}`),
  ].join('\n');
  await page.locator('[type=file]').setInputFiles({
    name: 'members.csv',
    mimeType: 'application/vnd.ms-excel',
    buffer: Buffer.from(rows, 'latin1'),
  });
  await see(page, 'it would create 30 members');
  expect((await ws.used()).regular).toBe(0);
  await click(page, 'Import');
  await see(page, 'Created 30 members');
  const { id } = await ws.createUser({
    name: { givenName: MARKUP, familyName: 'Holt' },
    title: 'Cook',
  });

  await open('Rules');
  await submit(page, 'Add a filter', { Name: 'Cooks', When: 'title eq "Cook"', Role: 'cook' });
  await see(page, 'Saving would change 1 person');
  await submit(page, 'Save the rules');
  await open('Members');
  await see(page, 'Zoë N0');
  await click(page, 'Next page');
  await click(page, `${MARKUP} Holt`, 'link');
  await see(page, 'member → cook, by the rule Cooks');
  await inspect(page, 'console-member-markup');

  await ws.patchUser(id, replace('active', false), replace('userType', MARKUP));
  await open('Problems');
  await submit(page, 'Deactivate despite errors');
  await until(() => receiver.accepted(secret).length === 1);
  expect((await ok(ws.api.get(''))).settings.deactivateDespiteErrors).toBe(true);
  await open('Webhooks');
  await click(page, receiver.url, 'link');
  await submit(page, 'Replay');
  await until(() => receiver.accepted(secret).length === 2);
  await inspect(page, 'console-webhook');

  await open('Settings');
  const plan = page.getByRole('region', { name: 'Plan' });
  await plan.getByLabel('regular seats').fill('30');
  await click(plan, 'Save');
  await see(plan, 'Saved.');
  expect((await ws.scim.post('/Users', person())).status).toBe(409);
  await submit(page, 'Add an attribute', { Name: 'level', Type: 'integer' });
  await see(page, ':User:level');
  await submit(page, 'Name an owner', { 'The new owner': 'u0@example.com' });
  await see(page, 'Zoë N0');
  const matching = page.getByRole('region', { name: 'Connecting a provider' });
  await matching.getByRole('switch', { name: 'Match by e-mail address too' }).check();
  await click(matching, 'Save');
  await see(matching, 'Saved.');
  expect((await ok(ws.api.get(''))).settings).toMatchObject({
    matchBy: ['email'],
    advertiseCursors: true,
  });
  await see(await submit(page, 'Release all members'), /Released \d+ member/);
  await click(dialog, 'Done');

  await open('Audit log');
  await click(page, 'Verify the chain');
  await see(page, 'The chain is whole');
  await page.getByRole('row', { name: 'workspace.updated' }).nth(1).getByRole('button').click();
  await page.getByRole('row', { name: 'plan.seats.regular – 30' }).waitFor();
  await inspect(page, 'console-event');
  await close(dialog);
  await page.getByLabel('Kind of event').selectOption('Refusals');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    submit(page, 'Export', { Format: 'csv' }),
  ]);
  expect(
    readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\n'),
  ).toHaveLength(3);

  await open('Access');
  dialog = await submit(page, 'Create a set-up link');
  expect(await dialog.getByLabel('Link', { exact: true }).inputValue()).toContain(
    '/setup#muster_setup_',
  );
  await close(dialog);
  await submit(page, 'Revoke');
  expect((await ws.scim.get('/Users')).status).toBe(401);
  await open('Settings');
  await submit(page, 'Delete the workspace', { Type: ws.slug });
  await page.getByRole('link', { name: 'Other' }).waitFor();
  expect([(await ok(muster.admin.get(''))).data.length, problems, unbounded]).toEqual([1, [], []]);

  await muster.stop();
  await click(page, 'Installation', 'link');
  await see(page, 'Muster cannot be reached');
  await inspect(page, 'console-error');
});
