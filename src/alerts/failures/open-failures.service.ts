import { Injectable } from '@nestjs/common';
import type { Party } from '../../common/caller';
import { DAY_MS } from '../../common/durations';
import { timeFromNow } from '../../common/instant';
import { USER_IDS } from '../../schema/ids';
import type { Assessment } from '../alert-rule';
import { workspaceParty } from '../alert-rule';
import { Check } from '../checks/check';
import type { FailureView, OpenCause } from './failures.repository';
import { FailuresRepository } from './failures.repository';
import { afterDeactivation, afterDeletion, afterDeletionOfMembers, raisesAt } from './mending';

/** The same as the request log's. */
const TEXTS_KEPT_MS = 7 * DAY_MS;

export interface OpenFailures {
  readonly target: Party;
  readonly causes: readonly OpenCause[];
  readonly userIds: readonly number[];
}

export interface FailureFacts {
  readonly causes: Pick<OpenCause, 'code' | 'count'>[];
}

/** Tells the rules which failures are still open. */
@Injectable()
export class OpenFailuresService {
  constructor(private readonly failures: FailuresRepository) {}

  /** Undefined if nothing has happened that could change them. */
  async of(check: Check, view: FailureView): Promise<OpenFailures | undefined> {
    if (!check.concerns('user.deactivated', 'user.deleted', 'group.deleted')) return undefined;
    const { context } = check;
    await check.once('failures', () => this.settle(check));
    const causes = await this.failures.openCauses(context, view);
    const userIds = causes.length > 0 ? await this.failures.openUserIds(context, view) : [];
    return { target: workspaceParty(context.workspace), causes, userIds };
  }

  /** Access may also have been ended by the application or an operator, whose writes are not among a provider's outcomes. */
  private async settle(check: Check): Promise<void> {
    const { context, input } = check;
    await this.failures.replace(
      context,
      (await this.failures.ofInactiveUsers(context)).map(afterDeactivation),
    );
    await this.failures.replace(
      context,
      (await this.failures.ofDeleted(context)).map(afterDeletion),
    );
    const deleted = new Set(check.changesOf('user.deleted').map(({ targetId }) => targetId));
    const ofMembers = deleted.size > 0 ? await this.failures.ofMembers(context) : [];
    await this.failures.replace(
      context,
      ofMembers.map((failure) => afterDeletionOfMembers(failure, deleted)),
    );
    if (!input.isFull) return;
    const before = timeFromNow(-TEXTS_KEPT_MS);
    await this.failures.deleteSettled(context, before);
    await this.failures.blankTexts(context, before);
  }
}

/** One finding for the workspace, once any of the causes has been open for long enough. */
export function assessFailures(
  { target, causes, userIds }: OpenFailures,
  now: number,
): Assessment<FailureFacts> {
  const due = causes
    .filter((cause) => raisesAt(cause, now) <= now)
    .sort((a, b) => b.count - a.count);
  const finding = {
    target,
    userIds: userIds.map((id) => USER_IDS.format(id)),
    facts: { causes: due.map(({ code, count }) => ({ code, count })) },
  };
  return {
    findings: due.length > 0 ? [finding] : [],
    changesAt: causes.map((cause) => raisesAt(cause, now)),
  };
}
