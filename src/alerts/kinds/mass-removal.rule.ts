import { Injectable } from '@nestjs/common';
import type { Party } from '../../common/caller';
import { sum } from '../../common/collections';
import { HOUR_MS } from '../../common/durations';
import { USER_IDS } from '../../schema/ids';
import type { RemovalThreshold } from '../../workspaces/workspace.entity';
import type { WriteContext } from '../../workspaces/write-context';
import type { AlertRule, Assessment, Wording } from '../alert-rule';
import { workspaceParty } from '../alert-rule';
import type { AlertWith } from '../alert.entity';
import { Check } from '../checks/check';
import { RemovalsRepository } from '../evidence/removals.repository';
import { RemovalsService } from '../evidence/removals.service';
import { counted } from '../wording';

interface State {
  readonly target: Party;
  /** Of those who are not back. */
  readonly count: number;
  readonly userIds: readonly number[];
}

interface Facts {
  readonly count: number;
}

/** `active` is how many are left. */
export function isMassRemoval(
  removed: number,
  active: number,
  { count, percent }: RemovalThreshold,
): boolean {
  return removed >= count && removed * 100 >= percent * (active + removed);
}

@Injectable()
export class MassRemovalRule implements AlertRule<State, Facts> {
  readonly kind = 'mass_removal';

  constructor(
    private readonly removals: RemovalsRepository,
    private readonly tracker: RemovalsService,
  ) {}

  async read(check: Check): Promise<State | undefined> {
    const { context, input } = check;
    if (input.isHistory) return undefined;
    const { hasChanged, latest } = await this.tracker.follow(check);
    // The hour ends at the latest removal, so that a check which comes late still finds it.
    const since = new Date(
      (latest === undefined ? Date.now() : Date.parse(latest)) - HOUR_MS,
    ).toISOString();
    if (input.isFull) await this.removals.expire(context, since);
    if (!hasChanged && check.changesOf('workspace.updated').length === 0) return undefined;

    const { seatsUsed, settings } = context.workspace;
    const { recent, mass, unmarked } = await this.removals.count(context, since);
    const isMass = isMassRemoval(
      recent,
      sum(Object.values(seatsUsed).map(Number)),
      settings.removalThreshold,
    );
    if (isMass) await this.removals.markMassSince(context, since);
    const count = mass + (isMass ? unmarked : 0);
    const userIds = count > 0 ? await this.removals.firstOfMass(context) : [];
    return { target: workspaceParty(context.workspace), count, userIds };
  }

  assess({ target, count, userIds }: State): Assessment<Facts> {
    return {
      findings:
        count > 0
          ? [{ target, userIds: userIds.map((id) => USER_IDS.format(id)), facts: { count } }]
          : [],
    };
  }

  describe({ facts }: AlertWith<Facts>): Wording {
    return {
      detail:
        `The identity provider removed many people within an hour. ${counted(facts.count, 'of them is', 'of them are')} still without access. ` +
        'If that was a mistake, restore them at the identity provider, which then sends them again. If it was meant, dismiss this alert.',
    };
  }

  /** The count starts anew, or the next ordinary leaver would bring the alert back. */
  setAside(context: WriteContext): Promise<void> {
    return this.removals.deleteAll(context);
  }
}
