import { BeforeApplicationShutdown, Injectable, OnApplicationBootstrap } from '@nestjs/common';
import { matchesType } from '../../audit/event-types';
import { PeriodicTask } from '../../common/periodic-task';
import type { Commit } from '../../workspaces/write-queue';
import { WriteQueue } from '../../workspaces/write-queue';
import { AlertsRepository } from '../alerts.repository';
import { CheckService } from './check.service';

const POLL_MS = 5000;
/** For one workspace between two polls, so that its writes are not slowed by a check after each. */
const MAX_CHECKS = 10;

/** The events after which the cause of a dismissed alert may have ended. */
const MAY_END_A_CAUSE = [
  'user.deactivated',
  'user.reactivated',
  'user.deleted',
  'license.changed',
  'workspace.*',
  'token.*',
  'client.*',
  'webhook.*',
];

/**
 * A dismissed alert comes back if its cause ends and returns. Both can happen between two of the
 * worker's checks, so a workspace that has such an alert is checked straight after the commit.
 */
@Injectable()
export class DismissalWatcher implements OnApplicationBootstrap, BeforeApplicationShutdown {
  /** The checks that each such workspace has had since the last poll. */
  private readonly counts = new Map<number, number>();
  private readonly task: PeriodicTask;

  constructor(
    private readonly alerts: AlertsRepository,
    private readonly checks: CheckService,
    private readonly writes: WriteQueue,
  ) {
    // The worker reports a database that is away, and makes up for a check that fails.
    this.task = new PeriodicTask(
      POLL_MS,
      () => this.poll(),
      () => undefined,
    );
  }

  onApplicationBootstrap(): void {
    this.writes.commits.subscribe((commit) => {
      this.onCommit(commit);
    });
    this.task.start();
  }

  beforeApplicationShutdown(): Promise<void> {
    return this.task.stop();
  }

  private async poll(): Promise<void> {
    const known = [...this.counts.keys()];
    const ids = await this.alerts.workspacesWithDismissed();
    for (const id of known) this.counts.delete(id);
    for (const id of ids) this.counts.set(id, 0);
  }

  private onCommit({ workspaceId, eventTypes }: Commit): void {
    if (eventTypes.has('alert.dismissed')) this.counts.set(workspaceId, 0);
    const count = this.counts.get(workspaceId);
    if (count === undefined || count >= MAX_CHECKS) return;
    if (
      ![...eventTypes].some((type) => MAY_END_A_CAUSE.some((pattern) => matchesType(pattern, type)))
    )
      return;
    this.counts.set(workspaceId, count + 1);
    this.checks.run(workspaceId).catch(() => undefined);
  }
}
