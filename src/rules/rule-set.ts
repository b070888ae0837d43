import { sum } from '../common/collections';
import { Fault } from '../common/fault';
import type { JsonObject } from '../common/json';
import { quote } from '../common/text';
import { each, Work } from '../common/work';
import type { Condition } from '../filter/condition';
import { isEquality } from '../filter/condition';
import { namedIn } from '../filter/filter';
import { evaluate } from '../filter/filter.evaluator';
import { parseFilter } from '../filter/filter.parser';
import { resolveFilter } from '../filter/filter.resolver';
import { nameOf } from '../schema/attribute';
import { GROUP_IDS, Link, USER_IDS } from '../schema/ids';
import { makeSearchDocument } from '../schema/keys';
import { resolvePath, type ResourceType } from '../schema/resource-type';

/** What a rule decides, or what changes with every write, cannot also be its condition. */
const FORBIDDEN = ['active', 'userType', 'meta'];

export interface RuleDefinition {
  readonly name: string;
  readonly when: string;
  readonly role?: string | null;
  readonly userType?: string | null;
}

/** For the role and for the type, the first matching rule that sets it. */
export interface MatchedRules {
  readonly role?: { readonly name: string; readonly role: string };
  readonly userType?: { readonly name: string; readonly userType: string };
}

/** A user who is yet to be stored has no id. */
interface Candidate {
  readonly id?: number;
  readonly profile: JsonObject;
  readonly groups: readonly Link[];
}

/** A workspace's rules, with their filters resolved against its attribute table. */
export class RuleSet {
  private readonly rules: (RuleDefinition & { readonly condition: Condition })[] = [];
  private readonly attributes = new Set<string>();

  /** One without rules. */
  constructor(
    private readonly type: ResourceType,
    private readonly ownerId: number | null,
  ) {}

  static *of(
    definitions: readonly RuleDefinition[],
    type: ResourceType,
    ownerId: number | null,
  ): Work<RuleSet> {
    const set = new RuleSet(type, ownerId);
    yield* each(definitions, (rule) => set.rules.push({ ...rule, condition: set.compile(rule) }));
    return set;
  }

  /** The length of its filters, which its memory follows. */
  get size(): number {
    return sum(this.rules.map(({ when }) => when.length));
  }

  /** Whether any rule turns on a top-level attribute. */
  names(attribute: string): boolean {
    return this.attributes.has(attribute);
  }

  /** For each rule, the ids by which it names groups. */
  get groupIds(): string[][] {
    return this.rules.map(({ condition }) => groupIdsIn(condition));
  }

  /** None matches the owner, so that a wrong rule cannot lock a customer out. */
  *match(user: Candidate): Work<MatchedRules> {
    if (this.rules.length === 0 || user.id === this.ownerId) return {};
    const groups = user.groups.map(([id, display]) => ({
      value: GROUP_IDS.format(id),
      display,
      type: 'direct',
    }));
    const whole: JsonObject = {
      ...user.profile,
      groups,
      id: user.id === undefined ? undefined : USER_IDS.format(user.id),
    };
    // The empty name stands for `schemas`, which turns on every extension.
    const needed = Object.entries(whole).filter(
      ([name, value]) => value !== undefined && (this.names(name) || this.names('')),
    );
    const document = yield* makeSearchDocument(this.type.root, Object.fromEntries(needed));
    let { role, userType }: Partial<Record<keyof MatchedRules, RuleDefinition>> = {};
    for (const rule of this.rules) {
      const mayDecide = (rule.role && !role) || (rule.userType && !userType);
      if (mayDecide && (yield* evaluate(rule.condition, document))) {
        if (rule.role) role ??= rule;
        if (rule.userType) userType ??= rule;
      }
      yield;
    }
    return { role, userType } as MatchedRules;
  }

  private compile({ name, when }: RuleDefinition): Condition {
    try {
      const filter = parseFilter(when);
      for (const { path, position } of namedIn(filter)) {
        const attribute = resolvePath(this.type, path)?.[0]?.name ?? '';
        if (FORBIDDEN.includes(attribute))
          throw new Fault(
            'invalid_value',
            `The filter is not valid at position ${position}: a rule cannot turn on ${attribute}.`,
          );
        this.attributes.add(attribute);
      }
      return resolveFilter(this.type, filter);
    } catch (error) {
      throw error instanceof Fault
        ? new Fault('invalid_value', `The rule ${quote(name)} cannot be used. ${error.message}`)
        : error;
    }
  }
}

function groupIdsIn(condition: Condition, isOfGroups = false): string[] {
  switch (condition.kind) {
    case 'and':
    case 'or':
      return condition.operands.flatMap((operand) => groupIdsIn(operand, isOfGroups));
    case 'not':
      return groupIdsIn(condition.operand, isOfGroups);
    case 'some':
      return groupIdsIn(condition.where, nameOf(condition.path) === 'groups');
    default:
      return isOfGroups && isEquality(condition) && nameOf(condition.path) === 'value'
        ? [condition.key]
        : [];
  }
}
