import { click, inspect, MARKUP, openPage, see, submit } from '../support/browser';
import { ok } from '../support/client';
import { ADMIN_TOKEN, until, useProcesses } from '../support/muster';
import { Receiver } from '../support/receiver';
import { person, replace, times } from '../support/workspace';

const processes = useProcesses();

test("each alert's button fixes what is wrong, and the fleet follows", async () => {
  const muster = await processes.start(await processes.store(), {
    MUSTER_WEBHOOK_ALLOW_PRIVATE: 'true',
  });
  const [receiver, ws] = [await Receiver.start(), await muster.workspace({ name: MARKUP })];
  processes.defer(() => receiver.stop());
  await muster.workspace({ name: 'Idle' });
  receiver.respond = () => 410;
  const webhook = await ok(
    muster.api.post('/webhooks', { url: receiver.url, types: ['user.deactivated'] }),
  );
  const [leaver, ...others] = await ws.createUsers(
    times(13, (n) => person({ userName: `u${n}@example.com` })),
  );
  for (const id of others) await ok(ws.patchUser(id, replace('active', false)));
  await ws.patchUser(leaver, replace('/active', false));
  await ok(ws.api.delete(`/tokens/${ws.token.id}`));

  const { page, problems } = await openPage(processes, muster.url);
  const card = (name) => page.getByRole('article', { name });
  await page.goto(`${muster.url}/console#${ADMIN_TOKEN}`);
  await see(page.getByRole('group', { name: "The installation's alerts" }), 'not being delivered');
  await page.getByRole('button', { name: '1 Critical' }).click();
  await page.getByRole('link', { name: 'Idle' }).waitFor({ state: 'detached' });
  await inspect(page, 'console-fleet-filtered');

  await click(page, 'Leavers', 'link');
  await submit(page, 'Deactivate');
  await see(page, 'No alert about a leaver is open');
  expect((await ok(ws.api.get(`/members/${leaver}`))).active).toBe(false);

  await click(page, 'Alerts', 'link');
  await click(card('Many people'), 'and 2 more');
  await see(card('Many people'), 'u12@example.com');
  await inspect(page, 'console-alerts-buttons');
  receiver.respond = () => 204;
  await click(card('Events are not being delivered'), 'Enable the webhook');
  await until(() => receiver.accepted(webhook.secret).length === 13);
  await click(card('no working token'), 'Create a token');
  await card('no working token').waitFor({ state: 'detached' });
  const token = await page.getByLabel('Token', { exact: true }).inputValue();
  await ok(muster.client(token).get('/scim/v2/Users'));
  await click(page, 'Done');
  await submit(page, 'Dismiss', { Note: 'It was planned.' }, card('Many people'));
  await see(page, 'No such alert is open');
  await click(page, 'Muster', 'link');
  await page.getByRole('button', { name: '1 Healthy' }).waitFor();
  expect(problems).toEqual([]);
}, 300_000);
