import {
  Injectable,
  type OnApplicationBootstrap,
  type OnApplicationShutdown,
} from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { setTimeout as sleep } from 'node:timers/promises';
import { SCIM_BASE } from '../../common/http/request-state';
import { timeFromNow } from '../../common/instant';
import { PeriodicTask } from '../../common/periodic-task';
import { Log } from '../../config/log';
import { MetricsService } from '../../config/metrics.service';
import { TransactionService } from '../../database/transaction.service';
import { USER_IDS } from '../../schema/ids';
import { WorkspacesRepository } from '../../workspaces/workspaces.repository';
import { Redactor } from './redaction';
import { type NewEntry, RequestEntriesRepository } from './request-entries.repository';

const FLUSH_MS = 250;
const MAX_BUFFERED = 10_000;
const EXPIRE_MS = 60_000;
const KEPT_MS = 7 * 24 * 60 * 60 * 1000;
/** For each workspace: this many failures, and as many successes, so a sync cannot bury its errors. */
const KEPT_ENTRIES = 5000;
const TRIM_EVERY = 500;

/** Writes the request log, in batches and after the answers have gone. It bounds it by age and count. */
@Injectable()
export class RequestRecorder implements OnApplicationBootstrap, OnApplicationShutdown {
  private buffer: NewEntry[] = [];
  private flushed: Promise<void> = Promise.resolve();
  private readonly addedSinceTrim = new Map<number, number>();
  private readonly tasks: PeriodicTask[];

  constructor(
    private readonly entries: RequestEntriesRepository,
    private readonly workspaces: WorkspacesRepository,
    private readonly transactions: TransactionService,
    private readonly metrics: MetricsService,
    private readonly log: Log,
    private readonly redactor: Redactor,
  ) {
    this.tasks = [
      new PeriodicTask(FLUSH_MS, () => this.flush(), this.warn),
      new PeriodicTask(EXPIRE_MS, () => this.expire(), this.warn),
    ];
  }

  async onApplicationBootstrap(): Promise<void> {
    for (const task of this.tasks) task.start();
    await this.expire().catch(this.warn);
  }

  /** Nest calls this once the last request has been answered. */
  async onApplicationShutdown(): Promise<void> {
    await Promise.all(this.tasks.map((task) => task.stop()));
    await this.flush().catch(this.warn);
  }

  record(workspaceId: number, request: FastifyRequest, reply: FastifyReply): void {
    const { error, warnings, userIds, refusedBody, clientId } = request.state;
    // The form of a request for an access token has the client's secret.
    const body = clientId === undefined ? (request.body ?? refusedBody) : { client_id: clientId };
    const changedUser = request.method !== 'GET' && userIdIn(request);
    if (changedUser) userIds.add(changedUser);
    this.keep([
      {
        workspaceId,
        time: timeFromNow(-reply.elapsedTime),
        requestId: request.id,
        method: request.method,
        path: this.redactor.url(request.url),
        status: reply.statusCode,
        failed: error !== undefined,
        durationUs: Math.round(reply.elapsedTime * 1000),
        userIds: [...userIds],
        body: body === undefined ? null : this.redactor.body(body),
        error: error === undefined ? null : this.redactor.text(error.message),
        errorCode: error?.code ?? null,
        warnings:
          warnings.length > 0 ? warnings.map(({ message }) => this.redactor.text(message)) : null,
        warningCodes: warnings.length > 0 ? warnings.map(({ code }) => code) : null,
      },
    ]);
  }

  /** Stores what this instance has recorded so far. */
  flush(): Promise<void> {
    const write = (): Promise<void> => this.write();
    return (this.flushed = this.flushed.then(write, write));
  }

  /** Also gives the other instances the time to store theirs. */
  async flushEverywhere(): Promise<void> {
    await sleep(2 * FLUSH_MS);
    await this.flush();
  }

  private keep(entries: readonly NewEntry[]): void {
    for (const entry of entries) {
      if (this.buffer.length < MAX_BUFFERED) this.buffer.push(entry);
      else this.metrics.droppedRequestEntries.inc();
    }
  }

  private async write(): Promise<void> {
    const entries = this.buffer.splice(0);
    if (entries.length === 0) return;
    try {
      await this.transactions.run(async (manager) => {
        // A slow request can end after its workspace's data has been removed.
        const ids = new Set(entries.map(({ workspaceId }) => workspaceId));
        const deleted = await this.workspaces.deletedAmong(manager, [...ids]);
        await this.entries.insert(
          manager,
          entries.filter(({ workspaceId }) => !deleted.includes(workspaceId)),
        );
        for (const workspaceId of this.dueForTrim(entries))
          await this.entries.trim(manager, workspaceId, KEPT_ENTRIES);
      });
    } catch (error) {
      this.keep([...entries, ...this.buffer.splice(0)]);
      throw error;
    }
  }

  /** In order, so that two instances take their locks the same way round. */
  private dueForTrim(entries: readonly NewEntry[]): number[] {
    const due = new Set<number>();
    for (const { workspaceId: id } of entries) {
      const added = (this.addedSinceTrim.get(id) ?? TRIM_EVERY) + 1;
      if (added > TRIM_EVERY) due.add(id);
      this.addedSinceTrim.set(id, due.has(id) ? 0 : added);
    }
    return [...due].sort((a, b) => a - b);
  }

  private async expire(): Promise<void> {
    let deleted: number;
    do
      deleted = await this.transactions.run((manager) =>
        this.entries.deleteOldest(manager, KEPT_MS),
      );
    while (deleted > 0);
  }

  private readonly warn = (error: unknown): void => {
    this.log.warn({ error }, 'The request log could not be written');
  };
}

/** From the route, so that a write whose body is refused is listed under its user too. */
function userIdIn({ routeOptions, params }: FastifyRequest): number | undefined {
  return routeOptions.url === `${SCIM_BASE}/Users/:id`
    ? USER_IDS.parse((params as { id: string }).id)
    : undefined;
}
