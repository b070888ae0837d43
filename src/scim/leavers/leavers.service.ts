import { Injectable } from '@nestjs/common';
import type { Caller } from '../../common/caller';
import { Fault, TemporaryFault } from '../../common/fault';
import type { Failing } from '../../common/http/request-state';
import { LIMITS } from '../../common/limits';
import { each, filterEach, inSlices, pace, Work } from '../../common/work';
import { Log } from '../../config/log';
import { USER_IDS } from '../../schema/ids';
import type { GroupResult } from '../../users/groups/group';
import { MemberFinder } from '../../users/groups/member.finder';
import { UserMatchingService } from '../../users/user-matching.service';
import type { User } from '../../users/user.entity';
import { UsersService } from '../../users/users.service';
import type { WriteContext } from '../../workspaces/write-context';
import { WriteQueue } from '../../workspaces/write-queue';
import { meetsPreconditions } from '../output/entity-tag';
import { type Attempt, attemptsIn, type FollowUp, subjectOf } from './attempt';
import {
  carriesDeactivation,
  statesDeactivation,
  textCarriesDeactivation,
} from './deactivation.reader';
import { FailedRemovalsService } from './failed-removals.service';
import { identifiersIn } from './identifiers.reader';
import { operationsOnGroups } from './user-groups.reader';

/** Bounds the work for a Bulk request that was refused for its size. */
const MAX_ATTEMPTS = 2 * LIMITS.bulkOperations;
const DEACTIVATED = ' The user was deactivated all the same, and nothing else was changed.';
const STILL_ACTIVE =
  ' The user is still active: with deactivateDespiteErrors on, they would have been deactivated.';

/**
 * Holds the two rules for leavers. A request that carries a deactivation, or names a member for
 * removal, either has that effect or is refused, and its refusal is an event. Every SCIM write
 * passes the checks here or in `user.checks.ts`, and every failure is given to `failed`.
 */
@Injectable()
export class LeaversService {
  constructor(
    private readonly writes: WriteQueue,
    private readonly users: UsersService,
    private readonly matching: UserMatchingService,
    private readonly removals: FailedRemovalsService,
    private readonly members: MemberFinder,
    private readonly log: Log,
  ) {}

  /** After a write to a group, in its transaction. `named` is what the request names for removal. */
  async requireRemoval(
    context: WriteContext,
    { group, removed }: GroupResult,
    named: readonly string[],
  ): Promise<void> {
    const gone = new Set<number>();
    await inSlices(each(removed, (id) => gone.add(id)));
    const names = await inSlices(filterEach(named, (name) => !gone.has(USER_IDS.orNone(name))));
    const [stays] = await this.members.named(context, group, names);
    if (stays === undefined) return;
    throw new Fault(
      'invalid_value',
      `The request names the member ${USER_IDS.format(stays)} for removal, but would leave them in the group. Remove them by that id, and do not add them again.`,
    );
  }

  /** Never fails: the caller has a fault of its own to report. Its message may gain a sentence. */
  async failed(caller: Caller, attempt: Attempt, fault: Fault): Promise<Failing> {
    const failing = { code: fault.code, message: fault.message };
    // The owner's deletion has an event of its own.
    if (fault.code === 'owner_protected') return failing;
    const followUps: FollowUp[] = [];
    for await (const each of attemptsIn(attempt)) {
      const followUp = await inSlices(this.followUpOf(each, fault));
      if (followUp && followUps.push(followUp) >= MAX_ATTEMPTS) break;
    }
    if (followUps.length === 0) return failing;
    const done = this.writes
      .submit(caller, async (context) => {
        let addition = '';
        for (const followUp of followUps) {
          addition += (await followUp(context)) ?? '';
          await pace();
        }
        return addition;
      })
      .catch((error: unknown) => {
        this.log.error(
          { error, requestId: caller.requestId },
          "A leaver's failed request could not be recorded",
        );
        return '';
      });
    // A 503 does not wait a second time for the database that has just failed it.
    if (fault instanceof TemporaryFault) return failing;
    const addition = await done;
    fault.message += addition;
    return { ...failing, hasDeactivated: addition === DEACTIVATED };
  }

  private *followUpOf(attempt: Attempt, fault: Fault): Work<FollowUp | undefined> {
    const { method, sent, text } = attempt;
    const { endpoint, reference, name } = subjectOf(attempt);
    const isCreate = method === 'POST' && attempt.wasTried;
    if (method === 'GET' || ((reference ?? name) === undefined && !isCreate)) return undefined;
    if (endpoint === 'groups') return yield* this.removals.followUpOf(attempt, fault);
    if (endpoint !== 'users') return undefined;

    // A body that could not be read may have been a deactivation.
    const isLeaver =
      method === 'DELETE' ||
      text === null ||
      (yield* carriesDeactivation(sent)) ||
      textCarriesDeactivation(text ?? '');
    const onGroups = yield* operationsOnGroups(sent);
    if (!isLeaver && onGroups.every(({ op }) => op === 'add')) return undefined;
    return async (context) => {
      const user = await this.userOf(context, attempt);
      if (!user) return undefined;
      if (onGroups.length > 0) await this.removals.noteForUser(context, user, onGroups, fault);
      return isLeaver ? this.afterFailedDeactivation(context, attempt, user, fault) : undefined;
    };
  }

  private async userOf(context: WriteContext, attempt: Attempt): Promise<User | undefined> {
    const { reference, name } = subjectOf(attempt);
    const user = reference && (await this.matching.findByReference(context, reference));
    if (user) return user;
    const holder = name === undefined ? undefined : await this.matching.findByName(context, name);
    if (holder || !attempt.wasTried || attempt.method !== 'POST') return holder;
    return this.matching.matchOf(context, await inSlices(identifiersIn(attempt)));
  }

  private async afterFailedDeactivation(
    context: WriteContext,
    attempt: Attempt,
    user: User,
    fault: Fault,
  ): Promise<string | undefined> {
    const isForAnotherValue =
      attempt.wasTried &&
      [400, 409].includes(fault.status) &&
      attempt.path.split('/').findLast(Boolean) === USER_IDS.format(user.id) &&
      meetsPreconditions(attempt, user) &&
      (await inSlices(statesDeactivation(attempt)));
    if (isForAnotherValue && context.workspace.settings.deactivateDespiteErrors) {
      await this.users.deactivateDespite(context, user, fault.message);
      return DEACTIVATED;
    }
    if (!user.licence.active) return undefined;
    const addition = isForAnotherValue ? STILL_ACTIVE : '';
    await this.users.noteFailedDeactivation(
      context,
      user,
      fault.code,
      fault.message + addition,
      isForAnotherValue,
    );
    return addition;
  }
}
