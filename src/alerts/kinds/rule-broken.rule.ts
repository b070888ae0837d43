import { Injectable } from '@nestjs/common';
import type { Party } from '../../common/caller';
import { chunks, groupBy, unique } from '../../common/collections';
import { quote } from '../../common/text';
import { RuleSetsService } from '../../rules/rule-sets.service';
import { GROUP_IDS } from '../../schema/ids';
import { GroupsRepository } from '../../users/groups/groups.repository';
import type { AlertRule, Assessment, Reader, Wording } from '../alert-rule';
import type { AlertWith } from '../alert.entity';
import { Check } from '../checks/check';
import { listed } from '../wording';

interface State {
  /** For each rule, the ids by which it names groups. */
  readonly named: readonly (readonly string[])[];
  readonly existing: ReadonlySet<string>;
}

interface Facts {
  /** From 1. */
  readonly positions: number[];
}

@Injectable()
export class RuleBrokenRule implements AlertRule<State, Facts> {
  readonly kind = 'rule_broken';

  constructor(
    private readonly ruleSets: RuleSetsService,
    private readonly groups: GroupsRepository,
  ) {}

  async read(check: Check): Promise<State | undefined> {
    if (!check.concerns('workspace.rules_changed', 'group.created', 'group.deleted'))
      return undefined;
    const named = (await this.ruleSets.of(check.context)).groupIds;
    const existing = new Set<string>();
    for (const ids of chunks(
      unique(named.flat()).flatMap((id) => GROUP_IDS.parse(id) ?? []),
      500,
    ))
      for (const { id } of await this.groups.findByIds(check.context, ids))
        existing.add(GROUP_IDS.format(id));
    return { named, existing };
  }

  assess({ named, existing }: State): Assessment<Facts> {
    // A text that is not of the form of an id may be a name, which an alert must not store.
    const missing = named.flatMap((ids, index) =>
      unique(ids)
        .filter((id) => GROUP_IDS.parse(id) !== undefined && !existing.has(id))
        .map((id) => ({ id, position: index + 1 })),
    );
    const findings = [...groupBy(missing, ({ id }) => id)].map(([id, uses]) => ({
      target: { type: 'group', id },
      facts: { positions: uses.map(({ position }) => position) },
    }));
    return { findings };
  }

  /** The rules may have changed since a closed alert, so its positions name none. */
  mentionedIn({ state, facts }: AlertWith<Facts>): Party[] {
    return state === 'open' ? facts.positions.map(ruleAt) : [];
  }

  describe({ facts: { positions } }: AlertWith<Facts>, { nameOf }: Reader): Wording {
    const names = listed(positions.map((position) => quote(nameOf(ruleAt(position)))));
    return {
      detail:
        `${positions.length === 1 ? `The rule ${names} depends` : `The rules ${names} depend`} on a group that has been deleted, so people may have the wrong role or licence. ` +
        'A group that is sent again counts as a new one. Choose the group again in the rule, or delete the rule.',
    };
  }
}

function ruleAt(position: number): Party {
  return { type: 'rule', id: String(position) };
}
