import type { Change } from '../checks/check';
import type { NewEvidence } from './evidence.entity';
import { Evidence } from './evidence.entity';

/** What has become of a user, as far as it bears on the evidence against them. */
export interface Standing {
  readonly isActive: boolean;
  readonly isManaged: boolean;
  readonly groupIds: ReadonlySet<string>;
  /** The `seq` of their latest deactivation, or 0. */
  readonly deactivatedAt: number;
  /** The `seq` at which they were last created, reactivated or adopted, or 0. */
  readonly admittedAt: number;
}

export interface Circumstances {
  /** Undefined for a user who has been deleted. */
  readonly standingOf: (userId: string) => Standing | undefined;
  /** The `seq` at which a user last left a group, or 0. */
  readonly departureOf: (userId: string, groupId: string) => number;
}

/** The evidence as it stands now, or undefined if the access has ended since. */
export function verifyLeaver(
  evidence: Evidence,
  { standingOf, departureOf }: Circumstances,
): Evidence | undefined {
  const { subject, reason, other, seq } = evidence;
  const user = standingOf(subject);
  if (!user) return undefined;
  if (reason === 'group') {
    const stays = user.groupIds.has(other) && departureOf(subject, other) < seq;
    if (!stays) return undefined;
    return evidence.isDormant === user.isActive
      ? { ...evidence, isDormant: !user.isActive }
      : evidence;
  }
  if (!user.isActive) return undefined;
  if (reason === 'refused') return user.deactivatedAt < seq ? evidence : undefined;

  if (standingOf(other)?.isActive) return undefined;
  // An account that the provider has made or claimed since is one that it wants, as for someone who was hired again.
  const isWanted = user.admittedAt > seq && user.isManaged;
  return isWanted ? undefined : evidence;
}

/** What a refusal event says. */
export function evidenceOfRefusal({ type, targetId, details, seq, time }: Change): NewEvidence[] {
  if (type !== 'group.removal_refused')
    return [{ subject: targetId, reason: 'refused', other: '', seq, time }];
  const userIds = Array.isArray(details?.userIds) ? details.userIds : [];
  return userIds.flatMap((id) =>
    typeof id === 'string' ? [{ subject: id, reason: 'group', other: targetId, seq, time }] : [],
  );
}
