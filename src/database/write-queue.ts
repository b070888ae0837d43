import { Injectable } from '@nestjs/common';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { overloaded, TemporaryFault } from '../common/fault';
import { Database } from './database';
import { MAX_QUEUE_WAIT_MS } from './engine';
import { type Identified, ReadAhead, type Subject } from './read-ahead';
import type { Transaction } from './transaction';
import { type Caller, LockedWorkspace, type Origin, type Write } from './write-context';

const MAX_WAITING = 2000;
/** After this long a transaction takes no more writes, so other workspaces get their turn. */
const BATCH_MS = 25;

interface Job {
  readonly origin: Origin;
  readonly write: Write<unknown, Identified>;
  readonly subject?: Subject;
  readonly deadline: number;
  /** Set after a shared transaction has failed, to find whose fault that was. */
  runsAlone?: boolean;
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * Runs each workspace's writes in order under its lock. Writes that wait together share a commit,
 * and each still succeeds or fails alone: one that fails before changing a row leaves nothing to
 * undo, and after any other failure each runs again by itself. So a write must have no effect
 * outside its transaction. No caller hears anything before the commit.
 */
@Injectable()
export class WriteQueue {
  private readonly queues = new Map<number, Job[]>();

  constructor(private readonly database: Database) {}

  submit<Result, Row extends Identified = never>(caller: Caller, write: Write<Result, Row>, subject?: Subject<Row>): Promise<Result> {
    return new Promise<unknown>((resolve, reject) => {
      const job = {
        origin: caller,
        write: write as Job['write'],
        subject,
        deadline: Date.now() + MAX_QUEUE_WAIT_MS,
        resolve,
        reject,
      };
      const queue = this.queues.get(caller.workspaceId);
      if (!queue) void this.drain(caller.workspaceId, [job]);
      else if (queue.length < MAX_WAITING) queue.push(job);
      else reject(overloaded('writes'));
    }) as Promise<Result>;
  }

  /** Runs a write in a transaction that the caller has opened for more than one workspace's sake. */
  async within<Result>(tx: Transaction, caller: Caller, write: Write<Result>): Promise<Result> {
    const workspace = await LockedWorkspace.take(tx, this.database.dialect, caller.workspaceId);
    const result = await workspace.apply(caller, write);
    workspace.save();
    return result;
  }

  private async drain(workspaceId: number, queue: Job[]): Promise<void> {
    this.queues.set(workspaceId, queue);
    while (queue.length > 0) {
      // Lets requests that have already arrived join the batch.
      await nextTurn();
      await this.commitBatch(workspaceId, queue);
    }
    this.queues.delete(workspaceId);
  }

  private async commitBatch(workspaceId: number, queue: Job[]): Promise<void> {
    const batch: Job[] = [];
    try {
      const answers = await this.database.transaction((tx) =>
        this.runBatch(tx, workspaceId, queue, batch),
      );
      for (const answer of answers) answer();
    } catch (error) {
      if (batch.length > 1 && !(error instanceof TemporaryFault)) {
        queue.unshift(...batch.map((job) => ({ ...job, runsAlone: true })));
      } else {
        // With no batch it was the lock that could not be had, and all were waiting for that.
        for (const job of batch.length > 0 ? batch : queue.splice(0)) job.reject(error);
      }
    }
  }

  /** Moves jobs from the queue to the batch as it runs them. Returns what to tell their callers. */
  private async runBatch(
    tx: Transaction,
    workspaceId: number,
    queue: Job[],
    batch: Job[],
  ): Promise<(() => void)[]> {
    const workspace = await LockedWorkspace.take(tx, this.database.dialect, workspaceId);
    const answers: (() => void)[] = [];
    const closesAt = Date.now() + BATCH_MS;
    const ahead = new ReadAhead();
    for (let job = queue.shift(); job; job = queue.shift()) {
      batch.push(job);
      const { write, subject, runsAlone } = job;
      const run: Write<unknown> = async (context) =>
        write(context, subject && (await ahead.rowOf(context, subject, runsAlone ? [] : queue)));
      answers.push(await this.runJob(tx, job, workspace, run));
      if (runsAlone || Date.now() >= closesAt) break;
    }
    workspace.save();
    return answers;
  }

  private async runJob(tx: Transaction, job: Job, workspace: LockedWorkspace, run: Write<unknown>): Promise<() => void> {
    const changesBefore = tx.changes;
    try {
      if (Date.now() > job.deadline) throw overloaded('writes');
      return job.resolve.bind(undefined, await workspace.apply(job.origin, run));
    } catch (error) {
      if (tx.changes !== changesBefore) throw error;
      return job.reject.bind(undefined, error);
    }
  }
}
