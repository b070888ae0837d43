import { click, inspect, MARKUP, openPage, see, submit } from '../support/browser';
import { ok } from '../support/client';
import { useProcesses } from '../support/muster';
import { members, patchOf, person, replace } from '../support/workspace';

const processes = useProcesses();

test('a customer goes from the link to a first user, a mended failure and a rule', async () => {
  const muster = await processes.start(await processes.store());
  await ok(
    muster.admin.post('', {
      slug: 'acme',
      name: 'Acme',
      plan: { seats: { regular: 10 } },
      settings: { roles: ['editor'] },
    }),
  );
  const link = await ok(muster.admin.post('/acme/setup-links'));
  const { page, problems } = await openPage(processes, muster.url);
  let loaded = 0;
  page.on('response', (response) => (loaded += Number(response.headers()['content-length'] ?? 0)));

  const { 'content-security-policy': policy, 'x-frame-options': framing } = (
    await page.goto(link.url)
  ).headers();
  expect([policy, framing]).toEqual([
    expect.stringMatching(/^default-src 'none'(?!.*unsafe).*frame-ancestors 'none'/),
    'DENY',
  ]);
  await page.getByRole('radio', { name: 'Okta' }).press('Space');
  await see(page, 'Recommended, not saved yet');
  await inspect(page, 'setup-provider');
  expect(Math.ceil(loaded / (300 * 1024))).toBe(1);
  await click(page, 'Save');
  await see(page, 'Saved.');
  expect((await ok(muster.admin.get('/acme'))).settings).toMatchObject({
    deactivateDespiteErrors: true,
    unknownUserType: 'plan',
    requireName: true,
  });

  await click(page, 'Next: Connect', 'link');
  const dialog = await submit(page, 'Create a token');
  await inspect(page, 'setup-token');
  await click(dialog, 'Copy Token');
  const token = await page.evaluate('navigator.clipboard.readText()');
  await click(dialog, 'Done');
  await dialog.waitFor({ state: 'detached' });
  expect(await page.content()).not.toContain(token);
  await submit(page, 'Create a client');
  expect(await dialog.getByLabel('Client secret', { exact: true }).inputValue()).toMatch(
    /^muster_client_/,
  );
  await click(dialog, 'Done');
  await dialog.waitFor({ state: 'detached' });
  await inspect(page, 'setup-connect');
  const scim = muster.client(
    token,
    new URL(await page.getByLabel('Base URL', { exact: true }).inputValue()).pathname,
  );

  await click(page, 'Next: Status', 'link');
  await see(page, 'Waiting for a first request');
  await inspect(page, 'setup-waiting');
  await ok(scim.get('/Users'));
  await see(page, 'Last request:');
  const { id } = await ok(scim.post('/Users', person({ userName: 'mira@example.com' })));
  await see(page, 'mira@example.com');
  const group = await ok(scim.post('/Groups', { displayName: MARKUP, members: members(id) }));
  const nameless = { userName: 'noor@example.com' };
  expect((await scim.post('/Users', nameless)).status).toBe(400);
  expect(
    (await scim.patch(`/Users/${id}`, patchOf(replace('/active', false), replace(MARKUP, 'x'))))
      .status,
  ).toBe(400);
  await see(page, MARKUP);
  await see(page, 'A leaver still has access');
  await inspect(page, 'setup-status');

  await click(page, 'Next: Problems', 'link');
  await see(page, 'noor@example.com');
  expect(await page.locator('h2').first().innerText()).toBe(
    '1 person still has access that should have ended',
  );
  await inspect(page, 'setup-problems');
  const cause = page.getByRole('region', { name: 'A first or last name is missing' });
  await click(cause, 'Accept people without names');
  await see(cause, 'Waiting for a retry');
  await ok(scim.post('/Users', nameless));
  await ok(scim.patch(`/Users/${id}`, patchOf(replace('active', false))));
  await see(page, 'No failed request is open');
  await page.reload();
  await see(cause, 'Fixed');
  await inspect(page, 'setup-mended');

  await click(page, 'Next: Roles and licences', 'link');
  await submit(page, 'Add a group', { Role: 'editor', Licence: 'billing' });
  await see(page, 'member → editor');
  await inspect(page, 'setup-roles');
  await submit(page, 'Save the rules');
  await see(page, 'Rules in force');
  await ok(scim.patch(`/Groups/${group.id}`, patchOf(replace('displayName', 'Renamed'))));
  expect(await ok(muster.admin.get(`/acme/members/${id}`))).toMatchObject({
    role: 'editor',
    userType: 'billing',
  });
  expect(problems).toEqual([]);

  await ok(muster.admin.delete(`/acme/tokens/${link.id}`));
  await page.reload();
  await see(page, 'Ask whoever sent it to you');
  await inspect(page, 'setup-revoked');
  expect([
    problems.filter((text) => !text.includes('401')),
    muster.output.includes('muster_setup_'),
  ]).toEqual([[], false]);
}, 300_000);
