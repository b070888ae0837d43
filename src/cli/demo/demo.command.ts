import type { Command } from 'commander';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { newToken } from '../../common/identifiers';
import { EnvironmentDto } from '../../config/environment.dto';
import { readSettings } from '../../config/settings';
import { createServer, listen } from '../serve.command';
import { print } from '../terminal';
import { fillDemo } from './demo.data';

/** The console is to open with the alerts already there. */
const ALERTS_OPEN_MS = 2000;

export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('serve made-up data from a temporary store, and print a link to the console')
    .option('--port <port>', 'where to listen, on 127.0.0.1 (default: a free port)', '0')
    .action(demo);
}

async function demo({ port }: { port: string }, command: Command): Promise<void> {
  const dataDir = mkdtempSync(join(tmpdir(), 'muster-demo-'));
  process.on('exit', () => {
    rmSync(dataDir, { recursive: true, force: true });
  });
  const adminToken = newToken('admin');
  // No setting of a real installation is left in force, least of all its database.
  for (const name of Object.keys(new EnvironmentDto())) Reflect.deleteProperty(process.env, name);
  Object.assign(process.env, {
    PORT: port,
    MUSTER_DATA_DIR: dataDir,
    MUSTER_ADMIN_TOKEN: adminToken,
    MUSTER_RATE_LIMIT: '0',
    MUSTER_WEBHOOK_ALLOW_PRIVATE: 'true',
    LOG_LEVEL: 'warn',
  });
  const settings = readSettings(process.env);
  const app = await createServer(settings);
  try {
    const { url } = await listen(app, settings);
    const setupUrl = await fillDemo(url, adminToken, await startReceiver());
    await sleep(ALERTS_OPEN_MS);
    const consoleUrl = `${url}/console#${adminToken}`;
    print(
      command,
      { consoleUrl, setupUrl },
      `The demo is ready. Its data is made up, and goes when you stop it.\n\n  Console:      ${consoleUrl}\n  Set-up page:  ${setupUrl}\n`,
    );
  } catch (error) {
    await app.close();
    throw error;
  }
}

/** Stands for the application that webhooks go to. */
async function startReceiver(): Promise<string> {
  const receiver = createHttpServer((request, response) =>
    request.resume().on('end', () => response.writeHead(204).end()),
  );
  await once(receiver.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/hooks/muster`;
}
