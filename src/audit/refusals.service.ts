import { Injectable } from '@nestjs/common';
import { Fault } from '../common/fault';
import { timeFromNow } from '../common/instant';
import type { Json, JsonObject } from '../common/json';
import { Keyring } from '../config/keyring';
import type { Subject } from '../database/read-ahead';
import type { Caller, Party, Write, WriteContext } from '../database/write-context';
import { WriteQueue } from '../database/write-queue';
import { AuditLog } from './audit-log.service';
import type { EventType } from './event-types';

const QUIET_MS = 60 * 60 * 1000;

export interface RefusalEvent {
  readonly type: EventType;
  readonly target: Party;
  readonly details: JsonObject;
  /** What, with the type and target, makes two refusals the same one. */
  readonly identity: Json;
}

/** A conflict that the log must tell of, although it changes nothing. */
export class Refusal extends Fault {
  constructor(
    message: string,
    readonly event: RefusalEvent,
  ) {
    super('conflict', message);
  }
}

/** Records refusals: each once an hour, however often a provider retries it. */
@Injectable()
export class Refusals {
  constructor(
    private readonly queue: WriteQueue,
    private readonly log: AuditLog,
    private readonly keyring: Keyring,
  ) {}

  /** Submits a write. If it ends in a `Refusal`, that is in the log before the caller hears of it. */
  async submit<Result>(caller: Caller, write: Write<Result>, subject?: Subject): Promise<Result> {
    try {
      return await this.queue.submit(caller, write, subject);
    } catch (error) {
      if (error instanceof Refusal)
        await this.queue.submit(caller, (context) => this.record(context, error.event));
      throw error;
    }
  }

  async record(
    context: WriteContext,
    { type, target, details, identity }: RefusalEvent,
  ): Promise<void> {
    const { tx, workspace, now } = context;
    await tx.run(
      'DELETE FROM recent_refusals WHERE workspace_id = :workspace AND expires_at <= :now',
      {
        workspace: workspace.id,
        now,
      },
    );
    const isNew = await tx.run(
      `INSERT INTO recent_refusals (workspace_id, fingerprint, expires_at)
       VALUES (:workspace, :fingerprint, :expires) ON CONFLICT DO NOTHING`,
      {
        workspace: workspace.id,
        fingerprint: this.keyring.digest(JSON.stringify([type, target, identity])),
        expires: timeFromNow(QUIET_MS),
      },
    );
    if (isNew) this.log.record(context, type, target, details);
  }
}
