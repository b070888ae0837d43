import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { AuditEventRow } from '../database/entities/audit-event.entity';
import { EVENT_TYPES, matchesType } from './event-types';

/** Details over this size are loaded one by one, and only as far as the page has room. */
const SMALL_DETAILS_BYTES = 8 * 1024;
const PAGE_BYTES = 8 * 1024 * 1024;

export interface EventMatch {
  /** Patterns, separated by commas. */
  readonly type?: string;
  readonly targetId?: string;
  readonly actorId?: string;
  readonly order?: 'asc' | 'desc';
}

/** The events between two sequence numbers, both left out. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

export interface EventQuery {
  readonly workspaceId: number;
  readonly filter: EventMatch;
  readonly range: Range;
  readonly limit: number;
}

type SizedRow = AuditEventRow & { readonly size: number | null };

@Injectable()
export class EventsRepository {
  private readonly columns: string;

  constructor(private readonly database: Database) {
    const others = database.tableOf(AuditEventRow).columns.filter(({ name }) => name !== 'details');
    this.columns = `${others.map(({ name }) => name).join()}, octet_length(details) AS size,
      CASE WHEN octet_length(details) <= ${SMALL_DETAILS_BYTES} THEN details END AS details`;
  }

  async get(workspaceId: number, seq: number): Promise<AuditEventRow | undefined> {
    const sql = 'SELECT * FROM audit_events WHERE workspace_id = :workspaceId AND seq = :seq';
    const [row] = await this.database.all<AuditEventRow>(sql, { workspaceId, seq });
    return row;
  }

  async find(query: EventQuery): Promise<{ rows: AuditEventRow[]; hasMore: boolean }> {
    const found = await this.select(query);
    const rows: AuditEventRow[] = [];
    let bytes = 0;
    for (const row of found.slice(0, query.limit)) {
      const size = row.size ?? 0;
      if ((bytes += size) > PAGE_BYTES && rows.length > 0) break;
      rows.push(
        size > SMALL_DETAILS_BYTES ? ((await this.get(query.workspaceId, row.seq)) ?? row) : row,
      );
    }
    return { rows, hasMore: rows.length < found.length };
  }

  /** Reads one more than the limit, to see if any follow. */
  private select({ workspaceId, filter, range, limit }: EventQuery): Promise<SizedRow[]> {
    const { targetId = null, actorId = null, type: patterns } = filter;
    const conditions = [
      targetId && 'target_id = :targetId',
      actorId && 'actor_id = :actorId',
    ].filter(Boolean);
    // Two filters at once may mean reading many entries of one's index to find few that suit both.
    const isScan = conditions.length + (patterns ? 1 : 0) > 1;
    if (isScan) conditions.push(this.database.dialect.inTime);
    const where = [
      'workspace_id = :workspaceId AND seq > :low AND seq < :high',
      ...conditions,
    ].join(' AND ');
    const all = `SELECT ${this.columns} FROM audit_events WHERE ${where}`;
    const tail = `ORDER BY seq ${filter.order === 'desc' ? 'DESC' : 'ASC'} LIMIT CAST(:limit AS bigint)`;

    // One range of the type's index for each type, merged. The names are ours, not the caller's.
    const types = EVENT_TYPES.filter((type) =>
      patterns?.split(',').some((pattern) => matchesType(pattern, type)),
    );
    const perType = types.map(
      (type) => `SELECT * FROM (${all} AND type = '${type}' ${tail}) typed`,
    );
    const sql = `${patterns ? perType.join(' UNION ALL ') : all} ${tail}`;
    const params = { workspaceId, targetId, actorId, limit: limit + 1, ...range };
    return isScan ? this.database.scan(workspaceId, sql, params) : this.database.all(sql, params);
  }
}
