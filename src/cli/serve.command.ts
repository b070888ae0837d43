import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { Command } from 'commander';
import { readSettings } from '../config/settings';
import { SCIM_BASE } from '../http/exchange';
import { USER } from '../schema/user.schema';
import { AppModule } from '../server/app.module';
import { openApiDocument } from '../server/openapi';
import { withRuntime } from '../server/runtime';
import { startServer } from '../server/server';
import type { FirstTokens } from '../workspaces/first-start.service';
import { print } from './terminal';

export function addServeCommands(program: Command): void {
  program
    .command('serve')
    .description('run the server until SIGTERM or SIGINT')
    .action((_, command: Command) => serve(command));
  program.command('openapi').description('print the OpenAPI document').action(printOpenApi);
}

function serve(command: Command): Promise<void> {
  return withRuntime(readSettings(process.env), async (runtime) => {
    // The handlers stay: npm passes on a signal that the terminal has sent already.
    const signalled = new Promise((resolve) =>
      process.on('SIGTERM', resolve).on('SIGINT', resolve),
    );
    const server = await startServer(runtime);
    const { url, port, firstTokens } = server;
    if (firstTokens)
      print(
        command,
        { ...firstTokens, scimUrl: url + SCIM_BASE, docsUrl: `${url}/docs` },
        welcome(url, firstTokens),
      );
    runtime.log.info(
      { url, port, database: runtime.settings.databaseUrl ? 'postgres' : 'sqlite' },
      'Muster is listening',
    );
    await signalled;
    runtime.log.info({}, 'Muster is stopping');
    await server.stop();
  });
}

function welcome(url: string, { adminToken, scimToken }: FirstTokens): string {
  const head = `\nMuster is ready. Save the tokens now: they are not shown again.\n\n  Admin token:    ${adminToken}`;
  const urls = `  SCIM base URL:  ${url}${SCIM_BASE}\n  Swagger UI:     ${url}/docs\n`;
  if (scimToken === undefined) return `${head}\n${urls}`;
  const user = {
    schemas: [USER.schema.id],
    userName: 'mira@example.com',
    name: { givenName: 'Mira', familyName: 'Holt' },
  };
  const curl = `curl ${url}${SCIM_BASE}/Users -H 'Authorization: Bearer ${scimToken}' -H 'Content-Type: application/scim+json' -d '${JSON.stringify(user)}'`;
  return `${head}\n  SCIM token:     ${scimToken}\n${urls}\nCreate a user in the workspace "default":\n\n  ${curl}\n`;
}

async function printOpenApi(): Promise<void> {
  const module = AppModule.with(() => {
    throw new Error('A preview builds no service');
  });
  const app = await NestFactory.create(module, new FastifyAdapter(), {
    preview: true,
    logger: false,
    abortOnError: false,
  });
  process.stdout.write(`${JSON.stringify(openApiDocument(app), null, 2)}\n`);
}
