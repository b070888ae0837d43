import { INestApplicationContext } from '@nestjs/common';
import type { Command } from 'commander';
import { AlertDto } from '../alerts/alerts.dto';
import { AlertsModule } from '../alerts/alerts.module';
import { AlertsService } from '../alerts/alerts.service';
import { CheckService } from '../alerts/checks/check.service';
import { WatchesRepository } from '../alerts/checks/watches.repository';
import { localOrigin } from '../common/caller';
import { LIMITS } from '../common/limits';
import { INSTALLATION_ID } from '../workspaces/workspace.entity';
import { WorkspacesRepository } from '../workspaces/workspaces.repository';
import { withApplication } from './application';
import { print } from './terminal';

export function addAlertsCommand(program: Command): void {
  program
    .command('alerts')
    .description('list the open alerts, and exit with 1 if any is critical')
    .argument('[workspace]', "a workspace's slug (default: all, and the installation)")
    .action(run);
}

async function run(slug: string | undefined, _: object, command: Command): Promise<void> {
  const data = await withApplication((app) => openAlerts(app, slug), [AlertsModule]);
  const lines = data.map(
    ({ severity, workspace, kind, title, detail }) =>
      `${severity}  ${workspace ?? '(installation)'}  ${kind}\n  ${title}. ${detail.replace(/\n/g, ' ')}\n`,
  );
  print(command, { data }, lines.join('\n') || 'No alert is open.');
  if (data.some(({ severity }) => severity === 'critical')) process.exitCode = 1;
}

async function openAlerts(app: INestApplicationContext, slug?: string): Promise<AlertDto[]> {
  const id =
    slug === undefined ? undefined : (await app.get(WorkspacesRepository).getBySlug(slug)).id;
  // The server may be down, and then nothing else checks.
  for (const due of await app.get(WatchesRepository).due(id))
    while (await app.get(CheckService).run(due.id));

  const caller = { ...localOrigin('cli'), workspaceId: id ?? INSTALLATION_ID };
  const alerts: AlertDto[] = [];
  let after: string | undefined;
  do {
    const { data, next } = await app
      .get(AlertsService)
      .list(caller, { state: 'open', after, limit: LIMITS.maxPageSize });
    alerts.push(...data);
    after = next === null ? undefined : String(next);
  } while (after !== undefined);
  return alerts;
}
