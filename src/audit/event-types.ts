export const EVENT_TYPES = [
  'user.created',
  'user.adopted',
  'user.released',
  'user.updated',
  'user.deactivated',
  'user.reactivated',
  'user.deleted',
  'user.deactivation_refused',
  'user.deletion_refused',
  'license.changed',
  'license.refused',
  'role.changed',
  'group.created',
  'group.updated',
  'group.deleted',
  'group.member_added',
  'group.member_removed',
  'group.removal_refused',
  'workspace.created',
  'workspace.updated',
  'workspace.deleted',
  'workspace.owner_changed',
  'workspace.rules_changed',
  'workspace.extension_changed',
  'token.created',
  'token.revoked',
  'token.admin_reset',
  'client.created',
  'client.deleted',
  'webhook.created',
  'webhook.updated',
  'webhook.deleted',
  'webhook.disabled',
  'webhook.secret_rotated',
  'webhook.replayed',
  'alert.opened',
  'alert.resolved',
  'alert.dismissed',
  'audit.erased',
  'audit.restored',
  'audit.key_changed',
] as const;

export type EventType = (typeof EVENT_TYPES)[number];

/** The application's own events. None of Muster's begins so. */
export const APP_PREFIX = 'app.';
export const APP_TYPE = /^app\.(?!.{97})[\w-]+(\.[\w-]+)*$/;

/** A pattern is a type, a family such as `user.*`, or `*`. */
export function matchesType(pattern: string, type: string): boolean {
  return pattern === type || (/(^|\.)\*$/.test(pattern) && type.startsWith(pattern.slice(0, -1)));
}

export function isTypePattern(pattern: unknown): boolean {
  if (typeof pattern !== 'string') return false;
  return (
    APP_TYPE.test(pattern.replace(/\.\*$/, '.x')) ||
    EVENT_TYPES.some((type) => matchesType(pattern, type))
  );
}
