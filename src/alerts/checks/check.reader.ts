import { Injectable } from '@nestjs/common';
import { AuditService } from '../../audit/audit.service';
import type { EventType } from '../../audit/event-types';
import { unique } from '../../common/collections';
import { pace } from '../../common/work';
import { USER_IDS } from '../../schema/ids';
import type { WriteContext } from '../../workspaces/write-context';
import { TwinsRepository } from '../evidence/twins.repository';
import type { CallOutcome } from '../failures/call-outcomes';
import { outcomesOfEntry } from '../failures/call-outcomes';
import { FailuresService } from '../failures/failures.service';
import { RequestEntriesRepository } from '../request-log/request-entries.repository';
import { ChangesRepository } from './changes.repository';
import { Check } from './check';
import { Watch } from './watch.entity';

const USERS_AT_ONCE = 1000;

/** A deactivation makes no new twins. The earlier ones are in the evidence. */
const MAY_MAKE_TWINS: readonly EventType[] = [
  'user.created',
  'user.updated',
  'user.reactivated',
  'user.adopted',
  'user.released',
];

/** Collects what the next check of a workspace has to look at, in a portion of bounded size. */
@Injectable()
export class CheckReader {
  constructor(
    private readonly changes: ChangesRepository,
    private readonly twins: TwinsRepository,
    private readonly failures: FailuresService,
    private readonly entries: RequestEntriesRepository,
    private readonly audit: AuditService,
  ) {}

  /** Returns the check, and the watch as it will be afterwards. */
  async next(context: WriteContext, watch: Watch, isFull: boolean): Promise<[Check, Watch]> {
    // Earlier writes of this commit may still hold their events.
    await this.audit.flush(context);
    if (watch.requestLogEnd !== null) await this.readRequestLog(context, watch.requestLogEnd);
    const isHistory = watch.seq < watch.historyEnd;
    const end = isHistory ? watch.historyEnd : context.workspace.auditSeq;
    const { changes, through } = await this.changes.next(context, watch.seq, end, isHistory);
    const scanned =
      watch.scannedUserId === null
        ? []
        : await this.twins.idsAfter(context, watch.scannedUserId, USERS_AT_ONCE);
    const { seq: after, confirmedLeavers, lastRequestAt } = watch;
    const usersIn = (types: readonly string[]): number[] =>
      changes
        .filter(({ type }) => types.includes(type))
        .map(({ targetId }) => USER_IDS.orNone(targetId));
    const comparedIds = unique([...usersIn(MAY_MAKE_TWINS), ...confirmedLeavers, ...scanned]);
    const userIds = unique([...comparedIds, ...usersIn(['user.deactivated', 'user.deleted'])]);
    return [
      new Check(context, {
        isFull,
        after,
        changes,
        isHistory,
        userIds,
        comparedIds,
        confirmedLeavers,
        lastRequestAt,
      }),
      {
        ...watch,
        seq: through,
        scannedUserId: scanned[USERS_AT_ONCE - 1] ?? null,
        requestLogEnd: null,
        confirmedLeavers: [],
      },
    ];
  }

  /** Later failures were recorded as they happened. Later successes still count, since they may fix an earlier failure. */
  private async readRequestLog(context: WriteContext, end: number): Promise<void> {
    const outcomes: CallOutcome[] = [];
    for await (const entry of this.entries.newestFirst(context)) {
      if (!entry.failed || entry.id <= end) outcomes.push(...outcomesOfEntry(entry));
      await pace();
    }
    await this.failures.record(context, outcomes.reverse());
  }
}
