import {
  type BeforeApplicationShutdown,
  Injectable,
  type OnApplicationBootstrap,
} from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { setTimeout as sleep } from 'node:timers/promises';
import { matchesType } from '../audit/event-types';
import { yieldToEventLoop } from '../common/event-loop';
import { PeriodicTask } from '../common/periodic-task';
import { Log } from '../config/log';
import { MetricsService } from '../config/metrics.service';
import { type Commit, WriteQueue } from '../workspaces/write-queue';
import { type Batch, BatchReader, mustShrink } from './batch.reader';
import { DeliveriesService } from './deliveries.service';
import { HttpPoster } from './http.poster';
import { LEASE_MS, LeasesRepository, type Subscriber } from './leases.repository';
import type { Webhook } from './webhook.entity';
import { WebhookFormatter } from './webhook.formatter';
import { type Turn, WebhookScheduler } from './webhook.scheduler';
import { WebhookSender } from './webhook.sender';

/** A commit on this instance starts its delivery at once. Polling finds retries, and the commits of other processes. */
const POLL_MS = 500;
const MAX_ENDPOINTS_AT_ONCE = 1000;
const STOP_GRACE_MS = 2000;

/** Delivers the audit feed: in order for each endpoint, and to each endpoint independently. */
@Injectable()
export class WebhookDispatcher implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly working = new Map<string, Promise<void>>();
  /** Endpoints that had a new event while they were being served. */
  private readonly woken = new Set<string>();
  /** By workspace. Kept briefly, so that a workspace without webhooks pays nothing for each commit. */
  private readonly subscribers = new LRUCache<number, Subscriber[]>({
    max: 1000,
    ttl: POLL_MS,
    ignoreFetchAbort: true,
    fetchMethod: (workspaceId) => this.leases.subscribers(workspaceId),
  });
  private readonly tasks: PeriodicTask[];
  private state: 'running' | 'stopping' | 'aborted' = 'running';

  constructor(
    private readonly writes: WriteQueue,
    private readonly batches: BatchReader,
    private readonly leases: LeasesRepository,
    private readonly scheduler: WebhookScheduler,
    private readonly formatter: WebhookFormatter,
    private readonly sender: WebhookSender,
    private readonly poster: HttpPoster,
    private readonly deliveries: DeliveriesService,
    private readonly metrics: MetricsService,
    private readonly log: Log,
  ) {
    const renew = async (): Promise<void> => {
      if (this.working.size > 0) await leases.renewAll();
    };
    this.tasks = [
      new PeriodicTask(POLL_MS, () => this.poll(), this.warn),
      new PeriodicTask(LEASE_MS / 4, renew, this.warn),
    ];
  }

  onApplicationBootstrap(): void {
    for (const task of this.tasks) task.start();
    this.writes.commits.subscribe((commit) => void this.onCommit(commit).catch(this.warn));
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.state = 'stopping';
    await Promise.all(this.tasks.map((task) => task.stop()));
    const finished = Promise.all(this.working.values());
    await Promise.race([finished, sleep(STOP_GRACE_MS, undefined, { ref: false })]);
    this.state = 'aborted';
    this.poster.abortAll();
    await finished;
  }

  private async poll(): Promise<void> {
    for (const turn of await this.scheduler.due()) if (!this.working.has(turn.id)) this.wake(turn);
  }

  private async onCommit({ workspaceId, eventTypes }: Commit): Promise<void> {
    if (eventTypes.size === 0 || this.state !== 'running') return;
    if ([...eventTypes].some((type) => matchesType('webhook.*', type))) this.subscribers.clear();
    for (const { id, types } of (await this.subscribers.fetch(workspaceId)) ?? []) {
      if (
        types?.some((pattern) => [...eventTypes].some((type) => matchesType(pattern, type))) ??
        true
      )
        this.wake({ id });
    }
  }

  private wake(turn: Turn): void {
    const { id } = turn;
    if (this.working.has(id)) this.woken.add(id);
    else if (this.state === 'running' && this.working.size < MAX_ENDPOINTS_AT_ONCE) {
      const work = this.serve(turn)
        .catch(this.warn)
        .finally(() => {
          this.working.delete(id);
          if (this.woken.delete(id)) this.wake({ id });
        });
      this.working.set(id, work);
    }
  }

  private async serve({ id, lapsedExpiry }: Turn): Promise<void> {
    if (!(await this.leases.take(id, lapsedExpiry))) return;
    try {
      for (let lastWorkspaceId = 0; this.state === 'running';) {
        this.woken.delete(id);
        const webhook = await this.leases.held(id);
        if (!webhook || !this.scheduler.hasWaited(webhook)) return;
        const batch = await this.batches.next(webhook, lastWorkspaceId);
        const last = batch.places.at(-1);
        if (!last) return;
        lastWorkspaceId = last.workspaceId;
        await this.deliver(webhook, batch);
        // Events that are not wanted wait for the next poll, or a busy workspace would be followed commit by commit.
        if (batch.events.length === 0 && batch.places.length === 1) return;
        await yieldToEventLoop();
      }
    } finally {
      await this.leases.release(id);
    }
  }

  private async deliver(webhook: Webhook, batch: Batch): Promise<void> {
    const [first] = batch.events;
    if (!first) return this.deliveries.skip(webhook, batch);
    const attempt = await this.sender.send(
      webhook,
      await this.formatter.messageOf(webhook, first, batch.events),
    );
    // An attempt that a shutdown cut off is not the endpoint's failure.
    if (this.state === 'aborted' && attempt.status === null) return;
    this.metrics.deliveries.inc({ outcome: attempt.error === null ? 'success' : 'failure' });
    if (mustShrink(batch, attempt)) this.batches.shrink(webhook, batch);
    await this.deliveries.record(webhook, batch, first, attempt);
  }

  private readonly warn = (error: unknown): void => {
    this.log.warn({ error }, 'Webhook delivery is interrupted, and will resume');
  };
}
