import { Injectable } from '@nestjs/common';
import { unique } from '../../common/collections';
import type { Notice } from '../../common/http/request-state';
import { timeFromNow } from '../../common/instant';
import { each, flatMapEach, inSlices, pace } from '../../common/work';
import { GROUP_IDS, USER_IDS } from '../../schema/ids';
import { GroupsRepository } from '../../users/groups/groups.repository';
import { HoldersRepository } from '../../users/holders.repository';
import { committed } from '../../workspaces/read-context';
import { RetiredIdsRepository } from '../../workspaces/retired-ids.repository';
import type { WriteContext } from '../../workspaces/write-context';
import type { CallOutcome } from './call-outcomes';
import { FailureSet, textsOf } from './failure-set';
import { FailureDrafter } from './failure.drafter';
import { Failure, TOO_MANY } from './failure.entity';
import { FailuresRepository } from './failures.repository';
import type { Success } from './mending';
import { isProblem, isRemoval, NAME_TAKEN } from './mending';

/** Of one workspace. Past it, further failures are only counted. */
const MAX_FAILURES = 10_000;

/** Keeps the record of failures: adds those that happen, and marks those that later requests have made up for. */
@Injectable()
export class FailuresService {
  constructor(
    private readonly failures: FailuresRepository,
    private readonly drafter: FailureDrafter,
    private readonly holders: HoldersRepository,
    private readonly groups: GroupsRepository,
    private readonly retiredIds: RetiredIdsRepository,
  ) {}

  /** Whether `record` may have anything to do. It takes no lock, and for a workspace without open failures one statement. */
  async isConcernedBy(workspaceId: number, outcomes: readonly CallOutcome[]): Promise<boolean> {
    if (outcomes.some(isProblem)) return true;
    if (!(await this.failures.hasOpen(workspaceId))) return false;
    const successes = outcomes.filter(({ error }) => !error);
    const texts = await inSlices(
      flatMapEach(successes, (outcome) => textsOf(this.drafter.success(outcome))),
    );
    return (await this.failures.openAbout(committed(workspaceId), unique(texts))).length > 0;
  }

  /** Takes outcomes in the order in which they happened. Returns whether the record has changed. */
  async record(context: WriteContext, outcomes: readonly CallOutcome[]): Promise<boolean> {
    const entries: (Failure | Success)[] = [];
    for (const outcome of outcomes) {
      if (!outcome.error) entries.push(this.drafter.success(outcome));
      else if (isProblem(outcome))
        entries.push(await this.entryOf(context, outcome, outcome.error));
      await pace();
    }
    const failed = entries.filter((entry) => 'key' in entry);
    const texts = unique(entries.flatMap((entry) => ('key' in entry ? [] : textsOf(entry))));
    let room = failed.length > 0 ? await this.makeRoom(context, failed.length) : 0;
    const keys = [...failed, ...(room < failed.length ? failed.map(summarised) : [])].map(
      ({ key }) => key,
    );
    const set = new FailureSet([
      ...(texts.length > 0 ? await this.failures.openAbout(context, texts) : []),
      ...(keys.length > 0 ? await this.failures.withKeys(context, unique(keys)) : []),
    ]);
    const now = timeFromNow();
    await inSlices(
      each(entries, (entry) => {
        if ('key' in entry)
          set.addFailure(set.has(entry) || room-- > 0 ? entry : summarised(entry));
        else set.addSuccess(entry, context.workspace.settings, now);
      }),
    );
    const { changed } = set;
    await this.failures.replace(context, changed);
    return changed.length > 0;
  }

  private async entryOf(
    context: WriteContext,
    outcome: CallOutcome,
    error: Notice,
  ): Promise<Failure | Success> {
    const subject = await this.subjectOf(context, outcome);
    const holder = NAME_TAKEN.includes(error.code)
      ? await this.holderOf(context, outcome)
      : undefined;
    const failure = this.drafter.failure(
      context.workspace.id,
      { ...outcome, subject },
      error,
      holder,
    );
    // To delete or deactivate what has been deleted is no problem, nor to take members out of it.
    if (
      error.code === 'not_found' &&
      isRemoval(failure) &&
      (await this.retiredIds.among(context, [failure.subject])).length > 0
    )
      return this.drafter.success({ ...outcome, method: 'DELETE' });
    return failure;
  }

  /** A script may put a user's name or `externalId` in the place of their id. */
  private async subjectOf(
    context: WriteContext,
    { subject, reference, isOfGroup }: CallOutcome,
  ): Promise<string> {
    const [id, other] =
      reference === undefined || isOfGroup
        ? []
        : unique(await this.holders.knownAs(context, [reference]));
    return id === undefined || other !== undefined ? subject : USER_IDS.format(id);
  }

  private async holderOf(
    context: WriteContext,
    { name, isOfGroup, subject }: CallOutcome,
  ): Promise<string | undefined> {
    if (name === undefined) return undefined;
    const [id] = isOfGroup
      ? [(await this.groups.findByName(context, name))?.id]
      : (await this.holders.idsByName(context, [name])).values();
    const holder = id === undefined ? undefined : (isOfGroup ? GROUP_IDS : USER_IDS).format(id);
    return holder === subject ? undefined : holder;
  }

  /** Returns how many more failures can be told apart. */
  private async makeRoom(context: WriteContext, wanted: number): Promise<number> {
    const room = MAX_FAILURES - (await this.failures.count(context));
    if (room >= wanted) return room;
    await this.failures.deleteSettled(context);
    return MAX_FAILURES - (await this.failures.count(context));
  }
}

/** Stands for all the failures of one code that there is no room for. */
function summarised(failure: Failure): Failure {
  return {
    ...failure,
    key: [TOO_MANY, failure.code, failure.isMissed].join(),
    subject: TOO_MANY,
    userId: null,
    holderId: null,
    nameDigest: null,
    externalIdDigest: null,
    awaited: null,
    label: 'Further requests',
  };
}
