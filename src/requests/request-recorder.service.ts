import { Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { setTimeout as sleep } from 'node:timers/promises';
import { timeFromNow } from '../common/instant';
import { Ticker } from '../common/ticker';
import { Log } from '../config/log';
import { Settings } from '../config/settings';
import { Database } from '../database/database';
import { RequestRow } from '../database/entities/request.entity';
import type { Transaction } from '../database/transaction';
import { Metrics } from '../operations/metrics.service';
import { Redactor } from './redaction';

const FLUSH_MS = 250;
const MAX_BUFFERED = 10_000;
const EXPIRE_MS = 60_000;
const KEPT_MS = 7 * 24 * 60 * 60 * 1000;
/** For each workspace: this many failures, and as many successes, so a sync cannot bury its errors. */
const KEPT_ENTRIES = 5000;
const TRIM_EVERY = 500;

type Entry = Omit<RequestRow, 'id'>;

/** Writes the request log, in batches and after the answers have gone. It bounds it by age and count. */
@Injectable()
export class RequestRecorder {
  private buffer: Entry[] = [];
  private flushed: Promise<void> = Promise.resolve();
  private readonly addedSinceTrim = new Map<number, number>();
  private readonly redactor: Redactor;
  private readonly tickers: Ticker[];

  constructor(
    private readonly database: Database,
    private readonly metrics: Metrics,
    private readonly log: Log,
    { adminToken, secret }: Settings,
  ) {
    this.redactor = new Redactor([adminToken, secret].filter((each) => each !== undefined));
    this.tickers = [
      new Ticker(FLUSH_MS, () => this.flush(), this.warn),
      new Ticker(EXPIRE_MS, () => this.expire(), this.warn),
    ];
  }

  async start(): Promise<void> {
    for (const ticker of this.tickers) ticker.start();
    await this.expire().catch(this.warn);
  }

  async stop(): Promise<void> {
    await Promise.all(this.tickers.map((ticker) => ticker.stop()));
    await this.flush().catch(this.warn);
  }

  record(workspaceId: number, request: FastifyRequest, reply: FastifyReply): void {
    const { error, warnings, userIds, refusedBody } = request.exchange;
    const body = request.body ?? refusedBody;
    this.keep([
      {
        workspace_id: workspaceId,
        time: timeFromNow(-reply.elapsedTime),
        request_id: request.id,
        method: request.method,
        path: this.redactor.url(request.url),
        status: reply.statusCode,
        failed: error !== undefined,
        duration_us: Math.round(reply.elapsedTime * 1000),
        user_ids: userIds.size > 0 ? `,${[...userIds].join()},` : null,
        body: body === undefined ? null : this.redactor.body(body),
        error: error === undefined ? null : this.redactor.text(error),
        warnings:
          warnings.length > 0
            ? JSON.stringify(warnings.map((text) => this.redactor.text(text)))
            : null,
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

  private keep(entries: readonly Entry[]): void {
    for (const entry of entries) {
      if (this.buffer.length < MAX_BUFFERED) this.buffer.push(entry);
      else this.metrics.droppedRequestEntries.inc();
    }
  }

  private async write(): Promise<void> {
    const entries = this.buffer.splice(0);
    if (entries.length === 0) return;
    try {
      await this.database.transaction(async (tx) => {
        tx.insert(RequestRow, entries);
        for (const workspaceId of this.dueForTrim(entries)) await trim(tx, workspaceId);
      });
    } catch (error) {
      this.keep([...entries, ...this.buffer.splice(0)]);
      throw error;
    }
  }

  /** In order, so that two instances take their locks the same way round. */
  private dueForTrim(entries: readonly Entry[]): number[] {
    const due = new Set<number>();
    for (const { workspace_id: id } of entries) {
      const added = (this.addedSinceTrim.get(id) ?? TRIM_EVERY) + 1;
      if (added > TRIM_EVERY) due.add(id);
      this.addedSinceTrim.set(id, due.has(id) ? 0 : added);
    }
    return [...due].sort((a, b) => a - b);
  }

  /** Ids rise with time, so the expired entries are among the first, and need no index of their own. */
  private async expire(): Promise<void> {
    const sql =
      'DELETE FROM request_log WHERE id IN (SELECT id FROM request_log ORDER BY id LIMIT 2000) AND time < :cutoff';
    let deleted: number;
    do
      deleted = await this.database.transaction((tx) =>
        tx.run(sql, { cutoff: timeFromNow(-KEPT_MS) }),
      );
    while (deleted > 0);
  }

  private readonly warn = (error: unknown): void => {
    this.log.warn({ error }, 'The request log could not be written');
  };
}

async function trim(tx: Transaction, workspaceId: number): Promise<void> {
  const kind = 'workspace_id = :workspaceId AND failed = :failed';
  for (const failed of [false, true]) {
    await tx.run(
      `DELETE FROM request_log WHERE ${kind}
       AND id <= (SELECT id FROM request_log WHERE ${kind} ORDER BY id DESC LIMIT 1 OFFSET ${KEPT_ENTRIES})`,
      { workspaceId, failed },
    );
  }
}
