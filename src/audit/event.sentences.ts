import type { Json, JsonObject } from '../common/json';
import { isObject, textOf } from '../common/json';
import type { ChainedEvent } from './chain';
import type { EventType } from './event-types';
import { APP_PREFIX } from './event-types';

/** What a sentence can name. Each falls back on an id, since details can be erased. */
interface Words {
  readonly user: string;
  readonly group: string;
  readonly details: JsonObject;
}

const said = (value: Json | undefined): string => textOf(value) ?? 'unknown';

const about = ({ details, user }: Words): string =>
  `${textOf(details.title) ?? 'Something needs attention'}${user && ` (${user})`}`;

const SENTENCES: Record<EventType, string | ((words: Words) => string)> = {
  'user.created': ({ user }) => `${user} was added`,
  'user.adopted': ({ user }) => `The identity provider now manages ${user}`,
  'user.released': ({ user }) => `The identity provider no longer manages ${user}`,
  'user.updated': ({ user }) => `The profile of ${user} was changed`,
  'user.deactivated': ({ user }) => `${user} was deactivated`,
  'user.reactivated': ({ user }) => `${user} was reactivated`,
  'user.deleted': ({ user }) => `${user} was deleted`,
  'user.deactivation_refused': ({ user }) => `A request to deactivate ${user} was refused`,
  'user.deletion_refused': ({ user }) => `A request to delete the owner, ${user}, was refused`,
  'license.changed': ({ user, details }) => `The licence of ${user} is now ${said(details.to)}`,
  'license.refused': ({ user, details }) =>
    `No ${said(details.userType)} seat was free for ${user || 'a new user'}`,
  'role.changed': ({ user, details }) => `The role of ${user} is now ${said(details.to)}`,
  'group.created': ({ group }) => `The group ${group} was created`,
  'group.updated': ({ group }) => `The group ${group} was changed`,
  'group.deleted': ({ group }) => `The group ${group} was deleted`,
  'group.member_added': ({ user, group }) => `${user || 'A user'} joined the group ${group}`,
  'group.member_removed': ({ user, group }) => `${user || 'A user'} left the group ${group}`,
  'group.removal_refused': ({ group }) =>
    `A request to take members out of the group ${group} was refused`,
  'workspace.created': 'The workspace was created',
  'workspace.updated': "The workspace's name, plan or settings were changed",
  'workspace.deleted': 'The workspace was deleted',
  'workspace.owner_changed': 'The workspace has a new owner',
  'workspace.rules_changed': 'The rules for roles and licences were changed',
  'workspace.extension_changed': 'The custom attributes were changed',
  'token.created': ({ details }) => `The token ${said(details.name)} was created`,
  'token.revoked': ({ details }) => `The token ${said(details.name)} was revoked`,
  'token.admin_reset': 'The admin token was replaced',
  'client.created': ({ details }) => `The OAuth client ${said(details.name)} was created`,
  'client.deleted': ({ details }) => `The OAuth client ${said(details.name)} was deleted`,
  'webhook.created': 'A webhook was added',
  'webhook.updated': 'A webhook was changed',
  'webhook.deleted': 'A webhook was deleted',
  'webhook.disabled': 'A webhook was disabled because it kept failing',
  'webhook.secret_rotated': "A webhook's secret was replaced",
  'webhook.replayed': 'A webhook was set to deliver earlier events again',
  'alert.opened': (words) =>
    `${words.details.severity === 'critical' ? 'Critical alert' : 'Warning'}: ${about(words)}`,
  'alert.resolved': (words) => `Resolved: ${about(words)}`,
  'alert.dismissed': (words) => `Dismissed: ${about(words)}`,
  'audit.erased': "A deleted user's personal data was erased",
  'audit.restored': 'The database was restored from an earlier state',
  'audit.key_changed': 'The key that signs checkpoints was changed',
};

/** The id of the user whom an event is about, if there is one. */
export function userIdOf({ type, target, details }: ChainedEvent): string | undefined {
  if (type.startsWith(APP_PREFIX)) return undefined;
  const about = type.startsWith('alert.') ? details?.target : { ...target };
  return isObject(about) && about.type === 'user' ? textOf(about.id) : textOf(details?.userId);
}

/** One sentence. `userName` is for an event that names its user by id alone. */
export function sentenceOf(event: ChainedEvent, userName?: string): string {
  const details = event.details ?? {};
  const userId = userIdOf(event);
  const sentence = (SENTENCES as Partial<Record<string, (typeof SENTENCES)[EventType]>>)[
    event.type
  ];
  if (typeof sentence !== 'function')
    return `${sentence ?? `The event ${event.type} was recorded`}.`;
  const user =
    textOf(details.userName) ?? userName ?? (userId === undefined ? '' : `user ${userId}`);
  return `${sentence({ user, group: textOf(details.displayName) ?? event.target.id, details })}.`;
}
