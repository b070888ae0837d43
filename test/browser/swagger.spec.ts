import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { ok } from '../support/client';
import { useProcesses } from '../support/muster';

const processes = useProcesses();

function chromiumPath() {
  const found =
    process.env.CHROMIUM ??
    process.env.PATH.split(delimiter)
      .map((folder) => join(folder, 'chromium'))
      .find(existsSync);
  if (!found) throw new Error('Install Chromium, or name its executable in CHROMIUM.');
  return found;
}

test('Swagger UI authorises with the printed token, and creates a user', async () => {
  const muster = await processes.start(await processes.store(), {
    MUSTER_ADMIN_TOKEN: '',
    PORT: process.env.SCREENSHOT ? '3000' : '0',
  });
  const token = muster.printed('SCIM token');
  const browser = await chromium.launch({
    executablePath: chromiumPath(),
    args: ['--disable-quic'],
  });
  processes.defer(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1100, height: 900 } });
  const problems = [];
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on(
    'request',
    (request) =>
      /^(data|blob):/.test(request.url()) ||
      request.url().startsWith(muster.url) ||
      problems.push(request.url()),
  );

  await page.goto(muster.url);
  await page.locator('button.authorize').click();
  const scheme = page.locator('.auth-container', { hasText: 'It selects the workspace' });
  await scheme.locator('input').fill(token);
  await scheme.locator('button.authorize').click();
  await scheme.getByRole('button', { name: 'Close' }).click();
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  const operation = page.locator('#operations-Users-Users_create');
  await operation.locator('.opblock-summary-control').click();
  await operation.getByRole('button', { name: 'Try it out' }).click();
  await operation.getByRole('button', { name: 'Execute' }).click();
  expect(
    await operation.locator('.live-responses-table tbody .response-col_status').innerText(),
  ).toBe('201');
  expect((await ok(muster.client(token).get('/scim/v2/Users'))).Resources).toMatchObject([
    { userName: 'noor@example.com' },
  ]);
  expect(problems).toEqual([]);
});
