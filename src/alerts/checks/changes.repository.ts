import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Between, In, MoreThan, Repository, SelectQueryBuilder } from 'typeorm';
import { AuditEvent, EVENT_KEY } from '../../audit/audit-event.entity';
import type { EventType } from '../../audit/event-types';
import { Token } from '../../auth/token.entity';
import { chunksBySize, unique } from '../../common/collections';
import type { JsonObject } from '../../common/json';
import { isObject, parseIfJson, textOf } from '../../common/json';
import { inSlices, mapEach, pace } from '../../common/work';
import { Dialect } from '../../database/dialect';
import type { ReadContext } from '../../workspaces/read-context';
import type { WriteContext } from '../../workspaces/write-context';
import type { Change } from './check';

const WITH_DETAILS = [
  'user.deactivation_refused',
  'user.deletion_refused',
  'group.removal_refused',
  'user.deleted',
];
/** As canonical JSON has it, where the value before was not null. */
const CHANGE_OF_EXTERNAL_ID = '"externalId":{"from":"';

/** One check reads this much of the log. */
const [EVENTS_AT_ONCE, HISTORY_AT_ONCE, BYTES_AT_ONCE] = [2500, 20_000, 256 * 1024];
const REMOVALS_AT_ONCE = 500;

const COLUMNS = ['seq', 'time', 'type', 'targetId', 'actorType', 'actorId'].map(
  (name) => `event.${name} AS "${name}"`,
);

const quoted = (types: readonly string[]): string => types.map((type) => `'${type}'`).join();

/** Reads the audit log for the checks. Most events' details are not needed, and stay unread. */
@Injectable()
export class ChangesRepository {
  constructor(
    @InjectRepository(AuditEvent) private readonly events: Repository<AuditEvent>,
    private readonly dialect: Dialect,
  ) {}

  /** The next changes up to `end`, and the `seq` up to which they reach. */
  async next(
    context: WriteContext,
    after: number,
    end: number,
    isHistory: boolean,
  ): Promise<{ changes: Change[]; through: number }> {
    if (after >= end) return { changes: [], through: after };
    const last = Math.min(end, after + (isHistory ? HISTORY_AT_ONCE : EVENTS_AT_ONCE));
    const isWanted = `event.type IN (${quoted(WITH_DETAILS)})`;
    const changesExternalId = `event.type IN ('user.updated', 'group.updated') AND ${this.dialect.position('event.details', ':change')} > 0`;
    const query = this.select(context)
      .addSelect(
        `CASE WHEN ${isWanted} OR (${changesExternalId}) THEN octet_length(event.details) END`,
        'size',
      )
      .andWhere({ seq: Between(after + 1, last) })
      .setParameter('change', CHANGE_OF_EXTERNAL_ID)
      .orderBy('event.seq');
    const rows = await (isHistory ? query.andWhere(isWanted) : query).getRawMany<
      Change & { size: number | null }
    >();

    const [first = [], [following] = []] = chunksBySize(
      rows,
      BYTES_AT_ONCE,
      ({ size }) => size ?? 0,
    );
    const seqs = first.filter(({ size }) => size !== null).map(({ seq }) => seq);
    const detailed = new Map(
      (await this.withDetails(context, seqs)).map((change) => [change.seq, change]),
    );
    return {
      changes: first.map((change) => detailed.get(change.seq) ?? change),
      through: following ? following.seq - 1 : last,
    };
  }

  async withDetails(context: ReadContext, seqs: readonly number[]): Promise<Change[]> {
    if (seqs.length === 0) return [];
    const rows = await (context.manager ?? this.events.manager)
      .createQueryBuilder(AuditEvent, 'event')
      .select([...COLUMNS, 'event.details AS details'])
      .where(...this.dialect.hasKeyAmong(EVENT_KEY, context.workspace.id, seqs))
      .getRawMany<Omit<Change, 'details'> & { details: string | null }>();
    return inSlices(mapEach(rows, (row) => ({ ...row, details: detailsIn(row.details) })));
  }

  /** For each target, the `seq` of its latest event of some types. */
  async latest(
    { manager, workspace }: ReadContext,
    targetIds: readonly string[],
    types: readonly EventType[],
  ): Promise<Map<string, number>> {
    if (targetIds.length === 0) return new Map();
    const query = (manager ?? this.events.manager).createQueryBuilder();
    // Written so that only the index of targets fits. A target has few events, and a type may have millions.
    const seq = query
      .subQuery()
      .select('MAX(event.seq + 0)')
      .from(AuditEvent, 'event')
      .where(
        'event.targetId = wanted.value AND event.workspaceId + 0 = CAST(:workspaceId AS bigint)',
      )
      .andWhere(`event.type || '' IN (${quoted(types)})`);
    const rows = await query
      .select('wanted.value', 'id')
      .addSelect(seq.getQuery(), 'seq')
      .from(this.dialect.jsonTexts(), 'wanted')
      .setParameters({ workspaceId: String(workspace.id), texts: JSON.stringify(targetIds) })
      .getRawMany<{ id: string; seq: number | null }>();
    return new Map(rows.flatMap(({ id, seq }) => (seq === null ? [] : [[id, seq]])));
  }

  /** For each user who has left a group after an event, the `seq` at which they last did. */
  async departures(
    context: WriteContext,
    groupId: string,
    after: number,
  ): Promise<Map<string, number>> {
    const latest = new Map<string, number>();
    for (let from: number | undefined = after; from !== undefined;) {
      const rows: { seq: number; details: string | null }[] = await this.select(context)
        .addSelect('event.details', 'details')
        .andWhere({ targetId: groupId, type: 'group.member_removed', seq: MoreThan(from) })
        .orderBy('event.seq')
        .limit(REMOVALS_AT_ONCE)
        .getRawMany();
      for (const { seq, details } of rows)
        latest.set(textOf(detailsIn(details)?.userId) ?? '', seq);
      from = rows[REMOVALS_AT_ONCE - 1]?.seq;
      await pace();
    }
    return latest;
  }

  /** Those of some changes that an identity provider made, and not the application or an operator. */
  async byProvider({ manager }: WriteContext, changes: readonly Change[]): Promise<Change[]> {
    const ids = unique(
      changes.filter(({ actorType }) => actorType === 'token').map(({ actorId }) => actorId),
    );
    const tokens =
      ids.length === 0
        ? []
        : await manager.find(Token, {
            select: { id: true },
            where: { id: In(ids), scope: 'scim' },
          });
    const ofProviders = new Set(tokens.map(({ id }) => id));
    return changes.filter(
      ({ actorType, actorId }) => actorType === 'client' || ofProviders.has(actorId),
    );
  }

  private select({ manager, workspace }: WriteContext): SelectQueryBuilder<AuditEvent> {
    return manager
      .createQueryBuilder(AuditEvent, 'event')
      .select(COLUMNS)
      .where({ workspaceId: workspace.id });
  }
}

/** Undefined for details that were erased, or that someone has garbled. */
function detailsIn(text: string | null): JsonObject | undefined {
  const details = parseIfJson(text ?? '');
  return isObject(details) ? details : undefined;
}
