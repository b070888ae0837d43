import { Injectable, OnApplicationBootstrap, OnApplicationShutdown } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { localOrigin } from '../../common/caller';
import { unique } from '../../common/collections';
import { settledWithin } from '../../common/deadline';
import { Fault, TemporaryFault } from '../../common/fault';
import { PeriodicTask } from '../../common/periodic-task';
import { Log } from '../../config/log';
import { translateDatabaseError } from '../../database/database.errors';
import type { WriteContext } from '../../workspaces/write-context';
import { WriteQueue } from '../../workspaces/write-queue';
import { AT_ONCE } from '../checks/watch.entity';
import { WatchesRepository } from '../checks/watches.repository';
import type { CallOutcome } from './call-outcomes';
import { FailuresService } from './failures.service';
import { isProblem } from './mending';
import { OutcomeBuffer } from './outcome.buffer';

const FLUSH_MS = 500;
/** The longest that an error waits for its record before it is sent. */
const MAX_WAIT_MS = 1000;
const LAST_REQUEST_PRECISION_MS = 60_000;

/**
 * Hands the outcomes of providers' requests to the record of failures. A failure is stored before it
 * is answered, so a crash cannot lose it and its retry finds it on any instance. Successes wait for a batch.
 */
@Injectable()
export class OutcomeTracker implements OnApplicationBootstrap, OnApplicationShutdown {
  private readonly buffers = new Map<number, OutcomeBuffer>();
  /** For each workspace, the end of the flushes that are under way or waiting. */
  private readonly flushes = new Map<number, Promise<void>>();
  /** For each workspace, the time of its last request that this instance knows to be stored. */
  private readonly storedTimes = new LRUCache<number, string>({ max: 10_000 });
  private readonly task: PeriodicTask;

  constructor(
    private readonly failures: FailuresService,
    private readonly watches: WatchesRepository,
    private readonly writes: WriteQueue,
    private readonly log: Log,
  ) {
    this.task = new PeriodicTask(FLUSH_MS, () => this.flushAll(), this.warn);
  }

  onApplicationBootstrap(): void {
    this.task.start();
  }

  async onApplicationShutdown(): Promise<void> {
    await this.task.stop();
    await Promise.all([...this.buffers.keys(), ...this.flushes.keys()].map((id) => this.flush(id)));
  }

  /** Returns what the answer has to wait for, if anything. It never rejects. */
  track(workspaceId: number, outcomes: readonly CallOutcome[]): Promise<void> | undefined {
    this.buffers.set(
      workspaceId,
      (this.buffers.get(workspaceId) ?? new OutcomeBuffer()).add(outcomes),
    );
    // A caller who is throttled, or whom the database has just failed, must not add to the load.
    const mustWait = outcomes.some((outcome) => isProblem(outcome) && !outcome.isThrottled);
    return mustWait ? settledWithin(this.flush(workspaceId), MAX_WAIT_MS) : undefined;
  }

  flush(workspaceId: number): Promise<void> {
    const store = (): Promise<void> => this.store(workspaceId);
    const flushed = (this.flushes.get(workspaceId)?.then(store, store) ?? store()).finally(() => {
      if (this.flushes.get(workspaceId) === flushed) this.flushes.delete(workspaceId);
    });
    this.flushes.set(workspaceId, flushed);
    return flushed;
  }

  /** A workspace whose lock is held for long holds up no other. */
  private async flushAll(): Promise<void> {
    const idle = [...this.buffers.keys()].filter((id) => !this.flushes.has(id));
    for (const id of idle) await settledWithin(this.flush(id), FLUSH_MS / 5);
  }

  private async store(workspaceId: number): Promise<void> {
    const buffer = this.buffers.get(workspaceId);
    if (!buffer) return;
    const { outcomes } = buffer;
    this.buffers.delete(workspaceId);
    try {
      if (!(await this.isNews(workspaceId, outcomes))) return;
      const stored = await this.writes.submit(
        { ...localOrigin('system'), workspaceId },
        (context) => this.write(context, outcomes),
      );
      this.storedTimes.set(workspaceId, stored ?? undefined);
    } catch (error) {
      if (translateDatabaseError(error) instanceof TemporaryFault) {
        this.buffers.set(workspaceId, buffer.add(this.buffers.get(workspaceId)?.outcomes ?? []));
      } else if (!(error instanceof Fault)) this.warn(error);
    }
  }

  private async isNews(workspaceId: number, outcomes: readonly CallOutcome[]): Promise<boolean> {
    if (outcomes.some(({ confirmedLeavers }) => confirmedLeavers)) return true;
    const isRecent = !isStale(this.storedTimes.get(workspaceId) ?? null, outcomes);
    return !isRecent || this.failures.isConcernedBy(workspaceId, outcomes);
  }

  /** Returns the time of the last request, as it is now stored. */
  private async write(
    context: WriteContext,
    outcomes: readonly CallOutcome[],
  ): Promise<string | null> {
    const hasChanged = await this.failures.record(context, outcomes);
    const watch = await this.watches.get(context);
    const confirmed = outcomes.flatMap(({ confirmedLeavers = [] }) => confirmedLeavers);
    if (!hasChanged && confirmed.length === 0 && !isStale(watch.lastRequestAt, outcomes))
      return watch.lastRequestAt;
    const lastRequestAt = outcomes.at(-1)?.time ?? null;
    await this.watches.put(context, {
      ...watch,
      dueAt: AT_ONCE,
      lastRequestAt,
      confirmedLeavers: unique([...watch.confirmedLeavers, ...confirmed]),
    });
    return lastRequestAt;
  }

  private readonly warn = (error: unknown): void => {
    this.log.error(
      { error },
      'The outcomes of some requests could not be stored, so an alert may be missing',
    );
  };
}

function isStale(lastRequestAt: string | null, outcomes: readonly CallOutcome[]): boolean {
  const latest = Date.parse(outcomes.at(-1)?.time ?? '');
  return (
    lastRequestAt === null ||
    Math.abs(latest - Date.parse(lastRequestAt)) > LAST_REQUEST_PRECISION_MS
  );
}
