import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import {
  Brackets,
  type EntityManager,
  IsNull,
  Not,
  Repository,
  type SelectQueryBuilder,
} from 'typeorm';
import { Memory } from '../common/caller';
import { chunks, chunksBySize, defined } from '../common/collections';
import { pace } from '../common/work';
import { Dialect, type Select } from '../database/dialect';
import { fromUnion } from '../database/queries';
import { ScanService } from '../database/scan.service';
import type { WriteContext } from '../workspaces/write-context';
import { AuditEvent, EVENT_KEY, IS_APP_EVENT } from './audit-event.entity';
import { APP_PREFIX, EVENT_TYPES, matchesType } from './event-types';

const SEQS_AT_ONCE = 500;
/** In bytes, of which each row counts for some beside its details. */
const [ERASED_AT_ONCE, ROW_BYTES] = [2 ** 20, 2048];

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
  /** In rising order. */
  readonly ranges: readonly Range[];
  readonly limit: number;
  /** Of the events' details. The first event is loaded whatever its size. */
  readonly maxBytes: number;
  readonly memory?: Memory;
}

interface Located {
  readonly seq: number;
  readonly size: number | null;
}

@Injectable()
export class AuditEventsRepository {
  constructor(
    @InjectRepository(AuditEvent) private readonly events: Repository<AuditEvent>,
    private readonly scans: ScanService,
    private readonly dialect: Dialect,
  ) {}

  async timeOf(workspaceId: number, seq: number): Promise<string | undefined> {
    return (await this.events.findOne({ select: { time: true }, where: { workspaceId, seq } }))
      ?.time;
  }

  /** Loads only as many of the matching events as a page has room for. */
  async find(query: EventQuery): Promise<{ rows: AuditEvent[]; hasMore: boolean }> {
    const { ranges, filter, maxBytes } = query;
    const found: Located[] = [];
    for (const range of filter.order === 'desc' ? ranges.toReversed() : ranges)
      if (found.length <= query.limit) found.push(...(await this.locate(query, range)));
    const seqs: number[] = [];
    let bytes = 0;
    for (const { seq, size } of found.slice(0, query.limit)) {
      if (bytes + (size ?? 0) > maxBytes && seqs.length > 0) break;
      bytes += size ?? 0;
      seqs.push(seq);
    }
    // The details are held as text and as objects.
    await query.memory?.reserve(3 * bytes);
    const among = this.among(this.events.manager, query.workspaceId, seqs);
    const rows =
      seqs.length > 0 ? await among.orderBy('event.seq', directionOf(query)).getMany() : [];
    return { rows, hasMore: seqs.length < found.length };
  }

  /** Returns the events that still had their details. */
  async eraseDetails(
    { manager, workspace }: WriteContext,
    seqs: readonly number[],
  ): Promise<number[]> {
    const intact: { seq: number; size: number }[] = [];
    for (const some of chunks(new Set(seqs), SEQS_AT_ONCE)) {
      const query = this.among(manager, workspace.id, some)
        .select('event.seq', 'seq')
        .addSelect('octet_length(event.details)', 'size')
        .andWhere({ details: Not(IsNull()) });
      intact.push(...(await query.getRawMany<{ seq: number; size: number }>()));
      await pace();
    }
    for (const some of chunksBySize(intact, ERASED_AT_ONCE, ({ size }) => size + ROW_BYTES)) {
      await manager
        .createQueryBuilder()
        .update(AuditEvent, { details: null, salt: null })
        .where(
          ...this.dialect.hasKeyAmong(
            EVENT_KEY,
            workspace.id,
            some.map(({ seq }) => seq),
          ),
        )
        .execute();
      await pace();
    }
    return intact.map(({ seq }) => seq).sort((a, b) => a - b);
  }

  private among(
    manager: EntityManager,
    workspaceId: number,
    seqs: readonly number[],
  ): SelectQueryBuilder<AuditEvent> {
    return manager
      .createQueryBuilder(AuditEvent, 'event')
      .where(...this.dialect.hasKeyAmong(EVENT_KEY, workspaceId, seqs));
  }

  /** Finds one more than the limit, to see if any follow. */
  private locate(query: EventQuery, range: Range): Promise<Located[]> {
    const { workspaceId, filter, limit } = query;
    const { targetId, actorId } = filter;
    const given = filter.type?.split(',');
    const patterns = given?.includes('*') ? undefined : given;
    const ofApp = patterns?.filter((pattern) => pattern.startsWith(APP_PREFIX)) ?? [];
    // Two filters at once may mean reading many entries of one's index to find few that suit both.
    const isScan =
      [targetId, actorId, patterns].filter(Boolean).length > 1 ||
      (ofApp.length > 0 && !ofApp.includes(`${APP_PREFIX}*`));
    const matching = (): Select => {
      const events = this.events
        .createQueryBuilder('event')
        .select('event.seq', 'seq')
        .addSelect('octet_length(event.details)', 'size')
        .where(defined({ workspaceId, targetId, actorId }))
        .andWhere('event.seq > :low AND event.seq < :high', {
          low: String(range.low),
          high: String(range.high),
        })
        .orderBy('seq', directionOf(query))
        .limit(limit + 1);
      return isScan ? this.dialect.limitTime(events) : events;
    };

    // One range of the type's index for each type, merged.
    const perType = EVENT_TYPES.filter((type) =>
      patterns?.some((pattern) => matchesType(pattern, type)),
    ).map((type, index) =>
      matching().andWhere(`event.type = :type${index}`, { [`type${index}`]: type }),
    );
    if (ofApp.length > 0)
      perType.push(matching().andWhere(IS_APP_EVENT).andWhere(matchesAny(ofApp)));
    const select = patterns
      ? fromUnion(this.events.manager, perType, 'typed')
          .select('*')
          .orderBy('seq', directionOf(query))
          .limit(limit + 1)
      : matching();
    return isScan ? this.scans.getRawMany(workspaceId, select) : select.getRawMany();
  }
}

function matchesAny(patterns: readonly string[]): Brackets {
  return new Brackets((any) => {
    for (const [index, pattern] of patterns.entries()) {
      const text = pattern.replace(/\*$/, '');
      const compared = text === pattern ? 'event.type' : `substr(event.type, 1, ${text.length})`;
      any.orWhere(`${compared} = :app${index}`, { [`app${index}`]: text });
    }
  });
}

function directionOf({ filter }: EventQuery): 'ASC' | 'DESC' {
  return filter.order === 'desc' ? 'DESC' : 'ASC';
}
