import { type JsonObject, textOf, valueAt } from '../common/json';
import type { Party } from '../database/write-context';
import type { Link } from '../groups/group';
import type { Licence, TypeRequest } from '../licensing/licence.policy';
import { USER_IDS, type Versioned } from '../schema/ids';

/** A user's attributes, by the schema's names, without `active`, `userType` and derived ones. */
export interface Profile extends JsonObject {
  userName: string;
}

export interface User extends Versioned {
  readonly profile: Profile;
  readonly licence: Licence;
  readonly role: string;
  readonly groups: readonly Link[];
}

/** A user in a list. The profile is still the stored JSON, which an answer can use as it is. */
export interface ListedUser extends Omit<User, 'profile'> {
  readonly profile: string;
}

export function parsed(user: ListedUser): User {
  return { ...user, profile: JSON.parse(user.profile) as Profile };
}

/** The state that a write asks for. */
export interface UserChange {
  readonly profile: JsonObject;
  /** Whether `profile` was stated from nothing (a create, a full update) or edited from the old. */
  readonly isWhole: boolean;
  readonly active: boolean | undefined;
  readonly userType: TypeRequest;
}

export function userParty(id: number): Party {
  return { type: 'user', id: USER_IDS.format(id) };
}

export function fullNameOf(profile: JsonObject): string {
  const text = (...keys: string[]): string => textOf(valueAt(profile, keys))?.trim() ?? '';
  return (
    text('displayName') ||
    text('name', 'formatted') ||
    `${text('name', 'givenName')} ${text('name', 'familyName')}`.trim()
  );
}
