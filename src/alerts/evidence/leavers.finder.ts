import { Injectable } from '@nestjs/common';
import type { EventType } from '../../audit/event-types';
import { groupBy, unique } from '../../common/collections';
import { isObject } from '../../common/json';
import { inSlices, mapWork } from '../../common/work';
import { GROUP_IDS, USER_IDS } from '../../schema/ids';
import { UsersRepository } from '../../users/users.repository';
import { ChangesRepository } from '../checks/changes.repository';
import type { Change } from '../checks/check';
import { Check } from '../checks/check';
import type { NewEvidence } from './evidence.entity';
import { Evidence } from './evidence.entity';
import { EvidenceRepository } from './evidence.repository';
import type { Circumstances, Standing } from './leavers';
import { identityOfProfile } from './twins';
import type { Pair } from './twins.service';
import { TwinsService } from './twins.service';

type Ids = readonly [leaver: string, twin: string];

/** Finds the twins that leavers have left behind, and what has become of the users whom evidence names. */
@Injectable()
export class LeaversFinder {
  constructor(
    private readonly twins: TwinsService,
    private readonly evidence: EvidenceRepository,
    private readonly changes: ChangesRepository,
    private readonly users: UsersRepository,
  ) {}

  /** The twins of users whom a provider has deactivated or deleted. `verifyLeaver` decides which still have access. */
  async twinsLeftBehind(check: Check): Promise<NewEvidence[]> {
    const pairs = [...(await this.presentTwins(check)), ...(await this.formerTwins(check))];
    const exits = await this.exitsOf(check, unique(pairs.map(([leaver]) => leaver)));
    return pairs.flatMap(([leaver, twin]) => {
      const exit = exits.get(leaver);
      return exit
        ? [{ subject: twin, reason: 'twin', other: leaver, seq: exit.seq, time: exit.time }]
        : [];
    });
  }

  async circumstancesOf(
    { context, input }: Check,
    evidence: readonly Evidence[],
  ): Promise<Circumstances> {
    const subjects = unique(evidence.map(({ subject }) => subject));
    const deactivations = await this.changes.latest(context, subjects, ['user.deactivated']);
    const admissions = await this.changes.latest(context, subjects, [
      'user.created',
      'user.reactivated',
      'user.adopted',
    ]);
    const ofGroups = groupBy(
      evidence.filter(({ reason }) => reason === 'group'),
      ({ other }) => other,
    );

    const standings = new Map<string, Standing>();
    const ids = [...subjects, ...evidence.map(({ other }) => other)].flatMap(
      (id) => USER_IDS.parse(id) ?? [],
    );
    for await (const users of this.users.inBatches(context, unique(ids)))
      for (const user of users) {
        const id = USER_IDS.format(user.id);
        standings.set(id, {
          isActive: user.licence.active,
          isManaged: user.managed,
          groupIds: new Set(
            user.groups
              .map(([groupId]) => GROUP_IDS.format(groupId))
              .filter((each) => ofGroups.has(each)),
          ),
          deactivatedAt: deactivations.get(id) ?? 0,
          admittedAt: admissions.get(id) ?? 0,
        });
      }

    const departures = new Map<string, Map<string, number>>();
    for (const [groupId, own] of ofGroups) {
      // Earlier checks have seen the events up to `after`.
      const since = Math.max(
        input.after,
        own.reduce((first, { seq }) => Math.min(first, seq), Infinity),
      );
      departures.set(groupId, await this.changes.departures(context, groupId, since));
    }
    return {
      standingOf: (userId) => standings.get(userId),
      departureOf: (userId, groupId) => departures.get(groupId)?.get(userId) ?? 0,
    };
  }

  /** A deleted user is known by what the event of their deletion has kept. */
  private async presentTwins(check: Check): Promise<Ids[]> {
    const deleted = await inSlices(
      mapWork(
        check.changesOf('user.deleted'),
        ({ targetId, details: { attributes, ...names } = {} }) =>
          identityOfProfile(
            USER_IDS.orNone(targetId),
            { ...(isObject(attributes) && attributes), ...names },
            false,
            true,
          ),
      ),
    );
    const pairs = [
      ...(await this.twins.ofChanged(check)),
      ...(await this.twins.of(check.context, deleted)),
    ];
    return pairs
      .flatMap(([one, other]): Pair[] => [
        [one, other],
        [other, one],
      ])
      .filter(([leaver, twin]) => !leaver.isActive && twin.isActive)
      .map(([leaver, twin]) => [USER_IDS.format(leaver.id), USER_IDS.format(twin.id)]);
  }

  /** The write that deactivates a user may also rename or adopt them, after which the two no longer look alike. */
  private async formerTwins(check: Check): Promise<Ids[]> {
    const leavers = new Set(
      check.changesOf('user.deactivated', 'user.deleted').map(({ targetId }) => targetId),
    );
    const known = await this.evidence.involving(check.context, 'possible_duplicate', [...leavers]);
    return known
      .filter(({ reason }) => reason === 'twin')
      .flatMap(({ subject, other }): Ids[] => [
        [subject, other],
        [other, subject],
      ])
      .filter(([leaver]) => leavers.has(leaver));
  }

  /**
   * For each user whom a provider wants gone, the event that ended their access. That may be an
   * operator's, who has acted on a refusal or was first. Entra ID deletes 30 days after it deactivates, so the earlier counts.
   */
  private async exitsOf(
    { context, input }: Check,
    userIds: readonly string[],
  ): Promise<Map<string, Change>> {
    const latest = async (...types: EventType[]): Promise<Change[]> =>
      this.changes.withDetails(context, [
        ...(await this.changes.latest(context, userIds, types)).values(),
      ]);
    const returns = await this.changes.latest(context, userIds, ['user.reactivated']);
    const isSinceReturn = ({ targetId, seq }: Change): boolean =>
      seq > (returns.get(targetId) ?? 0);
    const exits = [...(await latest('user.deleted')), ...(await latest('user.deactivated'))].filter(
      isSinceReturn,
    );
    const refusals = (await latest('user.deactivation_refused', 'user.deletion_refused')).filter(
      isSinceReturn,
    );
    const unwanted = new Set([
      ...(await this.changes.byProvider(context, [...exits, ...refusals])).map(
        ({ targetId }) => targetId,
      ),
      ...input.confirmedLeavers.map((id) => USER_IDS.format(id)),
    ]);
    return new Map(
      exits.filter(({ targetId }) => unwanted.has(targetId)).map((exit) => [exit.targetId, exit]),
    );
  }
}
