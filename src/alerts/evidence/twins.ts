import { unique } from '../../common/collections';
import type { JsonObject } from '../../common/json';
import { objectsIn, textOf } from '../../common/json';
import { indexKey, nameKey } from '../../common/text';
import type { Work } from '../../common/work';
import { mapEach } from '../../common/work';
import { fullNameOf } from '../../users/user';

/** What twins are recognised by. Texts are in the form in which they are indexed. */
export interface Identity {
  readonly id: number;
  readonly isActive: boolean;
  readonly isManaged: boolean;
  readonly externalId: string | null;
  /** Their e-mail addresses and their `userName`. */
  readonly addresses: readonly string[];
  readonly fullNames: readonly string[];
}

export function* identityOfProfile(
  id: number,
  profile: JsonObject,
  isActive: boolean,
  isManaged: boolean,
): Work<Identity> {
  const texts = [profile.userName, ...objectsIn(profile.emails).map(({ value }) => value)];
  const names = [fullNameOf(profile), fullNameOf({ name: profile.name })];
  return {
    id,
    isActive,
    isManaged,
    externalId: textOf(profile.externalId)?.trim() ? indexKey(profile.externalId as string) : null,
    addresses: unique(
      yield* mapEach(
        texts.flatMap((text) => (textOf(text)?.trim() ? (text as string) : [])),
        nameKey,
      ),
    ),
    fullNames: names.filter(Boolean).map(nameKey),
  };
}

/**
 * Whether two users seem to be one person. An `externalId` alone is not enough: Entra ID sends the
 * part of the address before the @, which two people can share. Nor is an address, if a provider manages both.
 */
export function areTwins(one: Identity, other: Identity): boolean {
  const share = (key: 'addresses' | 'fullNames'): boolean =>
    one[key].some((text) => other[key].includes(text));
  if (one.externalId !== null && one.externalId === other.externalId)
    return share('addresses') || share('fullNames');
  return !(one.isManaged && other.isManaged) && share('addresses');
}
