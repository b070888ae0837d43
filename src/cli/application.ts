import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { readSettings } from '../config/settings';
import { Database } from '../database/database';
import { workspaceBySlug } from '../database/workspace.queries';
import { type Caller, localOrigin } from '../database/write-context';
import { AppModule } from '../server/app.module';
import { withRuntime } from '../server/runtime';

/** Runs a command with the server's own services, and so its rules and its audit events. */
export function withApplication<Result>(
  work: (app: INestApplicationContext) => Promise<Result>,
): Promise<Result> {
  return withRuntime(readSettings(process.env), async (runtime) => {
    const app = await NestFactory.createApplicationContext(
      AppModule.with(() => runtime),
      { logger: false, abortOnError: false },
    );
    try {
      return await work(app);
    } finally {
      await app.close();
    }
  });
}

export function inWorkspace<Result>(
  slug: string,
  work: (app: INestApplicationContext, caller: Caller) => Promise<Result>,
): Promise<Result> {
  return withApplication(async (app) => {
    const { id } = await workspaceBySlug(app.get(Database), slug);
    return work(app, { ...localOrigin('cli'), workspaceId: id });
  });
}
