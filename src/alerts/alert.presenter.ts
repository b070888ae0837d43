import { Injectable } from '@nestjs/common';
import type { Caller, Party } from '../common/caller';
import { groupBy } from '../common/collections';
import { truncate } from '../common/text';
import { pace } from '../common/work';
import { INSTALLATION_ID } from '../workspaces/workspace.entity';
import { WorkspacesRepository } from '../workspaces/workspaces.repository';
import { AlertRules, targetOf, userNamed } from './alert-rule';
import { Alert } from './alert.entity';
import { KINDS } from './alert.kinds';
import { AlertDto } from './alerts.dto';
import { NamesRepository } from './names.repository';

/** Puts alerts into words, with the names that people and things have now. */
@Injectable()
export class AlertPresenter {
  constructor(
    private readonly rules: AlertRules,
    private readonly names: NamesRepository,
    private readonly workspaces: WorkspacesRepository,
  ) {}

  /** `maxUsers` is how many of each alert's users are named. */
  async present(
    { scope }: Caller,
    alerts: readonly Alert[],
    maxUsers: number,
  ): Promise<AlertDto[]> {
    const isCustomer = scope === 'setup';
    const presented = new Map<Alert, AlertDto>();
    for (const [workspaceId, own] of groupBy(alerts, (alert) => alert.workspaceId)) {
      const workspace =
        workspaceId === INSTALLATION_ID ? null : (await this.workspaces.getById(workspaceId)).slug;
      const names = await this.names.of(
        workspaceId,
        own.flatMap((alert) => this.partiesOf(alert, maxUsers)),
      );
      const nameOf = (party: Party): string =>
        truncate(names.get(party) ?? `${party.type} ${party.id}`, 200);
      for (const alert of own) {
        const { id, kind, severity, state, userIds, openedAt, closedAt } = alert;
        const wording = this.rules.of(kind)?.describe(alert, { isCustomer, nameOf });
        presented.set(alert, {
          id,
          workspace,
          kind,
          severity,
          state,
          target: targetOf(alert),
          title: KINDS[kind].title,
          detail: wording?.detail ?? '',
          action: (state === 'open' ? wording?.action : undefined) ?? null,
          userIds,
          users: userIds
            .slice(0, maxUsers)
            .map((userId) => ({ id: userId, userName: names.get(userNamed(userId)) ?? null })),
          openedAt,
          closedAt,
        });
      }
      await pace();
    }
    return alerts.flatMap((alert) => presented.get(alert) ?? []);
  }

  private partiesOf(alert: Alert, maxUsers: number): Party[] {
    return [
      targetOf(alert),
      ...alert.userIds.slice(0, maxUsers).map(userNamed),
      ...(this.rules.of(alert.kind)?.mentionedIn?.(alert) ?? []),
    ];
  }
}
