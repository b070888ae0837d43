import { Injectable } from '@nestjs/common';
import { Refusal } from '../../audit/refusals.service';
import type { Caller } from '../../common/caller';
import { type Fault, TemporaryFault } from '../../common/fault';
import { STATUS_OF } from '../../common/http/problem.dto';
import { LIMITS } from '../../common/limits';
import { ScimError } from '../../common/scim.error';
import { Log } from '../../config/log';
import type { WriteContext } from '../../database/write-context';
import { WriteQueue } from '../../database/write-queue';
import type { GroupResult } from '../../groups/group';
import { GroupsService } from '../../groups/groups.service';
import { MembershipsService } from '../../groups/memberships.service';
import { USER_IDS } from '../../schema/ids';
import type { ResourceType } from '../../schema/resource-type';
import { UsersService } from '../../users/users.service';
import { meetsPreconditions } from '../output/entity-tag';
import type { ScimCall } from '../resources/resource.service';
import { type Attempt, attemptsIn, resourceOf } from './attempt';
import {
  carriesDeactivation,
  statesDeactivation,
  textCarriesDeactivation,
} from './deactivation.reader';
import { removalIn, removalInText } from './removal.reader';

/** Bounds the work for a Bulk request that was refused for its size. */
const MAX_ATTEMPTS = 2 * LIMITS.bulkOperations;
const DEACTIVATED = ' The user was deactivated all the same, and nothing else was changed.';
const STILL_ACTIVE =
  ' The user is still active: with deactivateDespiteErrors on, they would have been deactivated.';

/** What to do under the lock about a failed attempt. It may return a sentence to add to the error. */
type FollowUp = (context: WriteContext) => Promise<string | undefined>;

/**
 * Holds the two rules for leavers. A request that carries a deactivation, or names a member for
 * removal, either has that effect or is refused, and its refusal is an event. Every SCIM write
 * passes one of the first two methods, and every failure the third.
 */
@Injectable()
export class LeaversService {
  constructor(
    private readonly writes: WriteQueue,
    private readonly users: UsersService,
    private readonly groups: GroupsService,
    private readonly memberships: MembershipsService,
    private readonly log: Log,
  ) {}

  /** Before a write to a user, who would then be `active`. */
  requireDeactivation({ sent }: ScimCall, type: ResourceType, active: boolean): void {
    if (!active || !carriesDeactivation(sent, type)) return;
    throw new ScimError(
      'invalidValue',
      'The request has a false active that would leave the user active. Send active once, as an attribute of the user.',
    );
  }

  /** After a write to a group, in its transaction. */
  async requireRemoval(
    { sent }: ScimCall,
    context: WriteContext,
    { group, removed }: GroupResult,
  ): Promise<void> {
    // The id of a member who has left means them, whoever else has it as an externalId.
    const gone = new Set(removed.map((id) => USER_IDS.format(id)));
    const names = [...removalIn('PATCH', sent).named].filter((name) => !gone.has(name));
    const [stays] = await this.memberships.membersNamed(context, group, names);
    if (stays === undefined) return;
    throw new ScimError(
      'invalidValue',
      `The request names the member ${USER_IDS.format(stays)} for removal, but would leave them in the group. Remove them by that id, and do not add them again.`,
    );
  }

  /** Never fails: the caller has a fault of its own to report. Its message may gain a sentence. */
  async failed(caller: Caller, attempt: Attempt, fault: Fault): Promise<void> {
    // The owner's deletion has an event of its own.
    if (fault instanceof Refusal && fault.event.type === 'user.deletion_refused') return;
    const followUps = attemptsIn(attempt)
      .flatMap((each) => this.followUpOf(each, fault) ?? [])
      .slice(0, MAX_ATTEMPTS);
    if (followUps.length === 0) return;
    const done = this.writes
      .submit(caller, async (context) => {
        let addition = '';
        for (const followUp of followUps) addition += (await followUp(context)) ?? '';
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
    if (!(fault instanceof TemporaryFault)) fault.message += await done;
  }

  private followUpOf(attempt: Attempt, fault: Fault): FollowUp | undefined {
    const { method, sent, text } = attempt;
    const { endpoint, references } = resourceOf(attempt);
    if (method === 'GET' || references.length === 0) return undefined;
    if (endpoint.startsWith('user')) {
      // A body that could not be read may have been a deactivation.
      const isLeaver =
        method === 'DELETE' ||
        text === null ||
        carriesDeactivation(sent) ||
        textCarriesDeactivation(text ?? '');
      return isLeaver
        ? (context) => this.afterUserFailure(context, attempt, references, fault)
        : undefined;
    }
    if (!endpoint.startsWith('group')) return undefined;
    const { named, keepsOnly } = removalIn(method, sent);
    for (const name of removalInText(text ?? '').named) named.add(name);
    if (named.size === 0 && !keepsOnly && text !== null) return undefined;
    return async (context) => {
      const group = await firstFound(references, (each) =>
        this.groups.findByReference(context, each),
      );
      if (!group) return undefined;
      const userIds = new Set([
        ...(await this.memberships.membersNamed(context, group, [...named])),
        ...(keepsOnly ? await this.memberships.membersOtherThan(context, group, keepsOnly()) : []),
      ]);
      if (userIds.size > 0 || text === null)
        await this.memberships.noteFailedRemoval(context, group, [...userIds], fault);
      return undefined;
    };
  }

  private async afterUserFailure(
    context: WriteContext,
    attempt: Attempt,
    references: readonly string[],
    fault: Fault,
  ): Promise<string | undefined> {
    const user = await firstFound(references, (each) => this.users.findByReference(context, each));
    if (!user) return undefined;
    const isForAnotherValue =
      attempt.wasTried &&
      [400, 409].includes(STATUS_OF[fault.kind]) &&
      attempt.path.replace(/\/+$/, '').endsWith(`/${USER_IDS.format(user.id)}`) &&
      meetsPreconditions(attempt, user) &&
      statesDeactivation(attempt);
    if (isForAnotherValue && context.workspace.settings.deactivateDespiteErrors) {
      await this.users.deactivateDespite(context, user, fault.message);
      return DEACTIVATED;
    }
    if (!user.licence.active) return undefined;
    const addition = isForAnotherValue ? STILL_ACTIVE : '';
    await this.users.noteFailedDeactivation(context, user, fault, fault.message + addition);
    return addition;
  }
}

async function firstFound<Item>(
  references: readonly string[],
  find: (reference: string) => Promise<Item | null | undefined>,
): Promise<Item | undefined> {
  for (const reference of references) {
    const item = await find(reference);
    if (item) return item;
  }
  return undefined;
}
