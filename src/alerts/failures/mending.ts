import { CLOCK_SKEW_MS } from '../../common/clock';
import { HOUR_MS } from '../../common/durations';
import type { ErrorCode } from '../../common/errors/error.codes';
import { GROUP_IDS, USER_IDS } from '../../schema/ids';
import { WorkspaceSettings } from '../../workspaces/workspace.entity';
import { MEMBERS_KEY, REMOVAL_PREFIX } from './attribute.reader';
import type { Call } from './call';
import type { CallOutcome } from './call-outcomes';
import { ANY_REQUEST, Failure, UNKNOWN_BODY } from './failure.entity';

// When a failure is over. docs/alerts.md states these rules for users.

export const NAME_TAKEN: readonly string[] = [
  'user_name_taken',
  'group_name_taken',
] satisfies ErrorCode[];

/** A provider handles these by itself: it links the holder of a name, or tries again later. */
const HANDLED_BY_PROVIDER: readonly string[] = [...NAME_TAKEN, 'rate_limited', 'unavailable'];
/** Time for a retry that comes at once, as after the renewal of an access token. */
const RETRY_MS = 1500;

/** Providers ask for what may not exist, to learn whether it does. */
const ANSWERS_TO_PROBES: readonly string[] = [
  'not_found',
  'route_not_found',
  'method_not_allowed',
  'not_implemented',
] satisfies ErrorCode[];

/** A call that has succeeded, with the digests by which failures are found. */
export interface Success
  extends Call, Pick<Failure, 'nameDigest' | 'externalIdDigest' | 'bodyDigest'> {
  readonly time: string;
}

const MENDED = { awaited: [], endsAccess: false, isMissed: false };

/** False for a failed call that is part of ordinary traffic, or that the workspace's own settings have refused. */
export function isProblem({ kind, error, isUnread }: CallOutcome): boolean {
  if (!error) return false;
  if (error.code === 'scim_disabled') return kind === 'change';
  return kind !== 'read' || isUnread === true || !ANSWERS_TO_PROBES.includes(error.code);
}

/** When an open failure becomes an alert. */
export function raisesAt(
  { code, openSince }: Pick<Failure, 'code' | 'openSince'>,
  now: number,
): number {
  const since = Date.parse(openSince);
  // The clock has been set back since, so it is not known how long the failure has been open.
  if (since > now + CLOCK_SKEW_MS) return now;
  return since + (HANDLED_BY_PROVIDER.includes(code) ? HOUR_MS : RETRY_MS);
}

/** The failure after a later success that has its subject or one of its names. */
export function afterSuccess(
  failure: Failure,
  success: Success,
  settings: Pick<WorkspaceSettings, 'clearMembersWhenOmitted'>,
): Failure {
  if (isSettledBy(failure, success)) return settled({ ...failure, ...MENDED });
  const isResource =
    (USER_IDS.parse(failure.subject) ?? GROUP_IDS.parse(failure.subject)) !== undefined;
  if (!isResource || failure.subject !== success.subject) return failure;

  const keys = success.carried?.keys ?? [];
  const isPut = success.method === 'PUT';
  const replacesAccess = success.isOfGroup
    ? keys.includes(MEMBERS_KEY) || (isPut && settings.clearMembersWhenOmitted)
    : isPut;
  const hasArrived = (key: string): boolean => {
    if (success.isOfGroup && key.startsWith(MEMBERS_KEY))
      return replacesAccess || (keys.includes(key) && !key.endsWith('.unclear'));
    return (
      isPut ||
      keys.some((each) => each === key || key.startsWith(`${each}.`) || each.startsWith(`${key}.`))
    );
  };
  return settled({
    ...failure,
    awaited:
      failure.awaited?.filter((key) => !hasArrived(key)) ?? (isPut && replacesAccess ? [] : null),
    endsAccess: failure.endsAccess && (failure.method === 'DELETE' || !hasArrived('active')),
    isMissed: failure.isMissed && !replacesAccess,
  });
}

/** The failure once its user is inactive, whoever has deactivated them. */
export function afterDeactivation(failure: Failure): Failure {
  return settled({ ...failure, endsAccess: false, isMissed: false });
}

/** A group's failure once some users have been deleted, and so are members of none. */
export function afterDeletionOfMembers(failure: Failure, userIds: ReadonlySet<string>): Failure {
  const isOfDeleted = (key: string): boolean =>
    key.startsWith(MEMBERS_KEY) && userIds.has(key.split('.')[2] ?? '');
  return settled({
    ...failure,
    awaited: failure.awaited?.filter((key) => !isOfDeleted(key)) ?? null,
  });
}

/** Whether a failure asked for access to end, which it has if its user or group has been deleted. */
export function isRemoval({ endsAccess, awaited }: Failure): boolean {
  return endsAccess || (awaited?.every((key) => key.startsWith(REMOVAL_PREFIX)) ?? false);
}

export function afterDeletion(failure: Failure): Failure {
  return settled({ ...failure, ...MENDED });
}

export function settled(failure: Failure): Failure {
  return {
    ...failure,
    isMended: failure.awaited?.length === 0 && !failure.endsAccess && !failure.isMissed,
  };
}

function isSettledBy(failure: Failure, success: Success): boolean {
  const has = (key: 'nameDigest' | 'externalIdDigest'): boolean =>
    failure[key] !== null && failure[key] === success[key];
  if (failure.subject === ANY_REQUEST || has('nameDigest') || has('externalIdDigest')) return true;
  if (failure.subject !== success.subject) return false;
  if (success.kind === 'read' || success.method === 'DELETE') return true;
  // A create that was refused for its name has the holder as its subject.
  if (failure.method === 'POST' && NAME_TAKEN.includes(failure.code)) return true;
  const isSameBody =
    failure.bodyDigest === null ||
    (failure.bodyDigest !== UNKNOWN_BODY && failure.bodyDigest === success.bodyDigest);
  return failure.method === success.method && isSameBody;
}
