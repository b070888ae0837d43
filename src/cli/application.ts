import { type INestApplicationContext, Module, Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { SecretChangeModule } from '../admin/secret/secret-change.module';
import { WorkspaceAdminModule } from '../admin/workspaces/workspace-admin.module';
import { type Caller, localOrigin } from '../common/caller';
import { ConfigModule } from '../config/config.module';
import { DataSourcesModule } from '../data-sources.module';
import { WorkspacesRepository } from '../workspaces/workspaces.repository';

/** The server's own services, and so its rules and its audit events, without its background work. */
@Module({
  imports: [ConfigModule, DataSourcesModule, WorkspaceAdminModule, SecretChangeModule],
})
class CommandModule {}

/** `imports` are the modules that only this command needs. */
export async function withApplication<Result>(
  work: (app: INestApplicationContext) => Promise<Result>,
  imports: Type[] = [],
): Promise<Result> {
  const app = await NestFactory.createApplicationContext(
    { module: CommandModule, imports },
    {
      logger: false,
      abortOnError: false,
    },
  );
  try {
    return await work(app);
  } finally {
    await app.close();
  }
}

export function inWorkspace<Result>(
  slug: string,
  work: (app: INestApplicationContext, caller: Caller) => Promise<Result>,
): Promise<Result> {
  return withApplication(async (app) => {
    const { id } = await app.get(WorkspacesRepository).getBySlug(slug);
    return work(app, { ...localOrigin('cli'), workspaceId: id });
  });
}
