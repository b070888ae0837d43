import { Injectable } from '@nestjs/common';
import { AuditService } from '../audit/audit.service';
import type { EventType } from '../audit/event-types';
import { newId } from '../common/identifiers';
import { each, inSlices } from '../common/work';
import type { WriteContext } from '../workspaces/write-context';
import { AlertRules } from './alert-rule';
import { Alert } from './alert.entity';
import type { AlertKind } from './alert.kinds';
import { KINDS } from './alert.kinds';
import { AlertsRepository } from './alerts.repository';
import type { Reconciliation } from './checks/reconcile';
import { contentOf } from './checks/reconcile';
import { AT_ONCE, Watch } from './checks/watch.entity';
import { WatchesRepository } from './checks/watches.repository';

/** Opens and closes alerts. Each change commits with its event and with the workspace's health. */
@Injectable()
export class AlertChangesService {
  constructor(
    private readonly alerts: AlertsRepository,
    private readonly watches: WatchesRepository,
    private readonly rules: AlertRules,
    private readonly audit: AuditService,
  ) {}

  async apply(
    context: WriteContext,
    kind: AlertKind,
    { open, update, end }: Reconciliation,
  ): Promise<void> {
    const resolved = end.filter(({ state }) => state === 'open');
    await this.alerts.update(context, resolved, { state: 'resolved', closedAt: context.now });
    await this.alerts.update(context, end, { isCurrent: false });
    for (const [alert, finding] of update)
      await this.alerts.update(context, [alert], contentOf(finding));
    const opened = open.map((finding): Alert => ({
      id: newId('alert'),
      workspaceId: context.workspace.id,
      kind,
      severity: KINDS[kind].severity,
      state: 'open',
      targetType: finding.target.type,
      targetId: finding.target.id,
      ...contentOf(finding),
      isCurrent: true,
      openedAt: context.now,
      closedAt: null,
    }));
    await this.alerts.insert(context, opened);
    await inSlices(
      each(resolved, (alert) => {
        this.record(context, 'alert.resolved', alert);
      }),
    );
    await inSlices(
      each(opened, (alert) => {
        this.record(context, 'alert.opened', alert);
      }),
    );
  }

  async dismiss(context: WriteContext, alert: Alert, note?: string): Promise<void> {
    const rule = this.rules.of(alert.kind);
    await rule?.setAside?.(context, alert);
    await this.alerts.update(context, [alert], {
      state: 'dismissed',
      closedAt: context.now,
      isCurrent: !rule?.setAside,
    });
    this.record(context, 'alert.dismissed', alert, note);
    // Another alert may rest on the same records.
    const watch = { ...(await this.watches.get(context)), dueAt: AT_ONCE };
    await this.watches.put(context, watch);
    await this.updateHealth(context, watch);
  }

  async updateHealth(context: WriteContext, { lastRequestAt }: Watch): Promise<void> {
    const isConnected = lastRequestAt !== null && context.workspace.settings.scimEnabled;
    context.updateWorkspace({
      health: (await this.alerts.worstOpen(context)) ?? (isConnected ? 'ok' : 'not_connected'),
    });
  }

  /** The event's target is the alert. So erasing a user leaves the events of their alerts whole. */
  private record(context: WriteContext, type: EventType, alert: Alert, note?: string): void {
    const { id, kind, severity, targetType, targetId } = alert;
    this.audit.record(
      context,
      type,
      { type: 'alert', id },
      {
        kind,
        severity,
        target: { type: targetType, id: targetId },
        title: KINDS[kind].title,
        note,
      },
    );
  }
}
