import { type Json, objectsIn, textOf } from '../../common/json';
import { LIMITS } from '../../common/limits';
import type { MemberStep } from '../../groups/group';
import { type Condition, isEquality } from '../../query/condition';
import { nameOf } from '../../schema/attribute';
import type { Edit } from '../input/edit';
import { ScimError } from '../scim.error';

/** Turns edits of `members` into steps that need no list of the present members. */
export function memberSteps(edits: readonly Edit[]): MemberStep[] {
  const steps = edits.flatMap(stepsOf);
  if (steps.filter(({ kind }) => kind === 'remove-where').length > LIMITS.memberSearches) {
    throw new ScimError(
      'tooMany',
      `The request is past the limit of ${LIMITS.memberSearches} member filters that are not of the form value eq "id".`,
    );
  }
  return steps;
}

function stepsOf({ op, where, value }: Edit): MemberStep[] {
  const ids = idsIn(value);
  if (!where) return [{ kind: op === 'remove' && value === undefined ? 'replace' : op, ids }];
  if (op === 'add') return [{ kind: 'add', ids }];
  const named = idsNamedBy(where);
  return [
    named ? { kind: 'remove', ids: named } : { kind: 'remove-where', where },
    { kind: 'add', ids },
  ];
}

function idsIn(value: Json | undefined): string[] {
  if (typeof value === 'string') return [value];
  return objectsIn(Array.isArray(value) ? value : [value ?? null]).flatMap(
    (entry) => textOf(entry.value) ?? [],
  );
}

/** The ids in `value eq "7" or value eq "8"`, or undefined for any other kind of filter. */
function idsNamedBy(condition: Condition): string[] | undefined {
  if (isEquality(condition))
    return nameOf(condition.path) === 'value' ? [condition.key] : undefined;
  if (condition.kind !== 'or') return undefined;
  const lists = condition.operands.map(idsNamedBy);
  return lists.every((ids) => ids !== undefined) ? lists.flat() : undefined;
}
