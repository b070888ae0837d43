import { BeforeApplicationShutdown, Injectable, OnApplicationBootstrap } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Counter } from 'prom-client';
import { Fault, TemporaryFault } from '../../common/fault';
import { PeriodicTask } from '../../common/periodic-task';
import { Log } from '../../config/log';
import { MetricsService } from '../../config/metrics.service';
import { UnloggedChanges } from '../../workspaces/unlogged-changes';
import { CheckService } from './check.service';
import { WatchesRepository } from './watches.repository';

const POLL_MS = 1000;
/** A workspace with this many new events is left out of the next poll. Much of a check's cost is the same for any number. */
const BUSY_EVENTS = 100;
const RETRY_MS = 15_000;
/** A workspace whose lock is held for long takes one of these, and the others go on. */
const CHECKS_AT_ONCE = 3;

/** Checks the workspaces that are due. It finds them in the database, so it hears of every process's changes. */
@Injectable()
export class CheckWorker implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly task: PeriodicTask;
  private readonly failures: Counter;
  /** Both are in the order of arrival. The second is served only while the first is empty. */
  private readonly queues = { urgent: new Set<number>(), routine: new Set<number>() };
  /** The workspaces that need a full check for a change that made no event. */
  private readonly announced = new Set<number>();
  private readonly running = new Map<number, Promise<void>>();
  private readonly resting = new LRUCache<number, true>({ max: 10_000, ttl: RETRY_MS });
  private isStopping = false;

  constructor(
    private readonly watches: WatchesRepository,
    private readonly checks: CheckService,
    private readonly changes: UnloggedChanges,
    private readonly log: Log,
    { registry }: MetricsService,
  ) {
    this.task = new PeriodicTask(
      POLL_MS,
      () => this.poll(),
      (error) => {
        log.warn({ error }, 'The checks for alerts are interrupted, and will resume');
      },
    );
    this.failures = new Counter({
      name: 'muster_alert_check_failures_total',
      help: 'Checks of a workspace that failed. While they do, its alerts are out of date.',
      registers: [registry],
    });
  }

  onApplicationBootstrap(): void {
    this.changes.subscribe((workspaceId) => this.announced.add(workspaceId));
    this.task.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.isStopping = true;
    await this.task.stop();
    await Promise.all(this.running.values());
  }

  private async poll(): Promise<void> {
    const announced = [...this.announced].map((id) => ({ id, isUrgent: true, backlog: 0 }));
    for (const { id, isUrgent, backlog } of [...(await this.watches.due()), ...announced]) {
      if (this.running.has(id) || this.resting.has(id)) continue;
      this.queues[isUrgent ? 'urgent' : 'routine'].add(id);
      if (backlog >= BUSY_EVENTS) this.resting.set(id, true, { ttl: 1.5 * POLL_MS });
    }
    this.startChecks();
  }

  private startChecks(): void {
    const { urgent, routine } = this.queues;
    while (!this.isStopping && this.running.size < CHECKS_AT_ONCE) {
      const [id] = urgent.size > 0 ? urgent : routine;
      if (id === undefined) return;
      const queue = urgent.delete(id) ? urgent : routine;
      routine.delete(id);
      const work = this.check(id).then((hasMore) => {
        this.running.delete(id);
        if (hasMore) queue.add(id);
        this.startChecks();
      });
      this.running.set(id, work);
    }
  }

  /** One workspace's failure does not keep the others from being checked. */
  private async check(workspaceId: number): Promise<boolean> {
    const isAnnounced = this.announced.delete(workspaceId);
    try {
      return await this.checks.run(workspaceId, isAnnounced);
    } catch (error) {
      // The workspace has been deleted meanwhile.
      if (error instanceof Fault && error.code === 'not_found') return false;
      this.failures.inc();
      if (isAnnounced) this.announced.add(workspaceId);
      if (error instanceof TemporaryFault) return false;
      this.resting.set(workspaceId, true);
      this.log.error(
        { error, workspaceId },
        'A check for alerts has failed, and will be tried again',
      );
      return false;
    }
  }
}
