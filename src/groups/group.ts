import type { Party } from '../database/write-context';
import type { Condition } from '../query/condition';
import { GROUP_IDS, type Versioned } from '../schema/ids';

export interface GroupProfile {
  readonly displayName: string;
  readonly externalId?: string;
}

export interface Group extends Versioned {
  readonly profile: GroupProfile;
  readonly memberCount: number;
}

/** An id and a name: a member of a group, or a group of a user. */
export type Link = readonly [id: number, name: string];

/** One step of a change to the members. Ids are as the caller spelt them. */
export type MemberStep =
  | { readonly kind: 'add' | 'remove' | 'replace'; readonly ids: readonly string[] }
  | { readonly kind: 'remove-where'; readonly where: Condition };

export interface GroupChange {
  readonly profile: Partial<GroupProfile>;
  readonly members: readonly MemberStep[];
}

export interface GroupResult {
  readonly group: Group;
  /** Ids that were skipped because they are no user's in this workspace. */
  readonly unknownMembers: readonly string[];
}

export function groupParty(id: number): Party {
  return { type: 'group', id: GROUP_IDS.format(id) };
}
