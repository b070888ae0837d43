import { Injectable } from '@nestjs/common';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { instantKey } from '../common/instant';
import { Database } from '../database/database';
import type { AuditEventRow } from '../database/entities/audit-event.entity';
import { workspaceById } from '../database/workspace.queries';
import { type AuditEvent, toEvent } from './chain';
import { EVENT_TYPES, matchesType } from './event-types';

const BATCH = 250;

export interface EventFilter {
  /** Patterns, separated by commas. */
  readonly type?: string;
  readonly targetId?: string;
  readonly actorId?: string;
  readonly since?: string;
  readonly until?: string;
  /** In the direction of `order`. */
  readonly after?: number;
  readonly order?: 'asc' | 'desc';
}

export interface ChainHead {
  readonly workspace: string;
  readonly seq: number;
  readonly hash: string;
}

/** The events between two sequence numbers, both left out. */
interface Range {
  readonly low: number;
  readonly high: number;
}

/** Reads the log. Events commit in the order of their `seq`, so a reader never passes a late one. */
@Injectable()
export class AuditFeed {
  constructor(private readonly database: Database) {}

  async head(workspaceId: number): Promise<ChainHead> {
    const row = await workspaceById(this.database, workspaceId);
    return { workspace: row.slug, seq: row.audit_seq, hash: row.audit_hash };
  }

  async page(workspaceId: number, filter: EventFilter, limit: number): Promise<AuditEvent[]> {
    const head = await this.head(workspaceId);
    const rows = await this.rows(
      workspaceId,
      filter,
      await this.rangeOf(workspaceId, filter, head),
      limit,
    );
    return rows.map((row) => toEvent(row, head.workspace));
  }

  /**
   * All matching events, oldest first, in batches that are read as they are asked for. It reads on
   * to the present end, so an erasure made meanwhile comes with the event that accounts for it.
   */
  async *batches(
    workspaceId: number,
    filter: Omit<EventFilter, 'order'> = {},
  ): AsyncGenerator<AuditEvent[]> {
    const head = await this.head(workspaceId);
    let range = await this.rangeOf(workspaceId, filter, head);
    for (;;) {
      const rows = await this.rows(workspaceId, filter, range, BATCH);
      const last = rows.at(-1);
      if (last) yield rows.map((row) => toEvent(row, head.workspace));
      if (!last || rows.length < BATCH) return;
      range = { ...range, low: last.seq };
      // SQLite answers without ever yielding to other requests.
      await nextTurn();
    }
  }

  private rows(
    workspaceId: number,
    filter: EventFilter,
    range: Range,
    limit: number,
  ): Promise<AuditEventRow[]> {
    const { targetId = null, actorId = null, type: patterns } = filter;
    const equalities = [
      targetId && 'target_id = :targetId',
      actorId && 'actor_id = :actorId',
    ].filter(Boolean);
    // Two filters at once may mean reading many entries of one's index to find few that suit both.
    const isScan = equalities.length + (patterns ? 1 : 0) > 1;
    if (isScan) equalities.push(this.database.dialect.inTime);
    const where = [
      'workspace_id = :workspaceId AND seq > :low AND seq < :high',
      ...equalities,
    ].join(' AND ');
    const tail = `ORDER BY seq ${filter.order === 'desc' ? 'DESC' : 'ASC'} LIMIT :limit`;

    // One range of the type's index for each type, merged. The names are ours, not the caller's.
    const perType = EVENT_TYPES.filter((type) =>
      patterns?.split(',').some((pattern) => matchesType(pattern, type)),
    ).map(
      (type) =>
        `SELECT * FROM (SELECT * FROM audit_events WHERE ${where} AND type = '${type}' ${tail}) typed`,
    );
    const sql = `${patterns ? perType.join(' UNION ALL ') : `SELECT * FROM audit_events WHERE ${where}`} ${tail}`;
    const params = { workspaceId, targetId, actorId, ...range, limit };
    return isScan ? this.database.scan(workspaceId, sql, params) : this.database.all(sql, params);
  }

  private async rangeOf(workspaceId: number, filter: EventFilter, head: ChainHead): Promise<Range> {
    const { since, until, after, order } = filter;
    let low = since === undefined ? 0 : (await this.firstFrom(workspaceId, since, head)) - 1;
    let high =
      until === undefined
        ? Number.MAX_SAFE_INTEGER
        : await this.firstFrom(workspaceId, until, head);
    // Events later than the head were not searched, and may still be earlier than `since`.
    if (since !== undefined && low === head.seq) high = Math.min(high, low);
    if (after !== undefined && order === 'desc') high = Math.min(high, after);
    else if (after !== undefined) low = Math.max(low, after);
    return { low, high };
  }

  /** Times never fall as `seq` rises, so halving the primary key finds the first event from a time on. */
  private async firstFrom(workspaceId: number, instant: string, head: ChainHead): Promise<number> {
    const key = instantKey(instant) ?? instant;
    let [low, high] = [1, head.seq + 1];
    while (low < high) {
      const seq = Math.floor((low + high) / 2);
      const [event] = await this.database.all<{ time: string }>(
        'SELECT time FROM audit_events WHERE workspace_id = :workspaceId AND seq = :seq',
        { workspaceId, seq },
      );
      if (event && event.time >= key) high = seq;
      else low = seq + 1;
    }
    return low;
  }
}
