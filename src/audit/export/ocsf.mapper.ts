import { type JsonObject, textOf } from '../../common/json';
import { VERSION } from '../../common/version';
import type { ChainedEvent } from '../chain';
import { APP_PREFIX, type EventType } from '../event-types';

interface OcsfClass {
  readonly uid: number;
  readonly name: string;
  /** The attributes that the class adds to the base event. */
  readonly attributes: (event: ChainedEvent, details: JsonObject) => object;
}

/** A refused create has no user yet: it names one, unless that too has been erased. */
function userOf({ target }: ChainedEvent, details: JsonObject): object {
  const name = textOf(details.userName);
  return target.type === 'user' ? { uid: target.id, name } : { name: name ?? 'unknown' };
}

const ACCOUNT_CHANGE: OcsfClass = {
  uid: 3001,
  name: 'Account Change',
  attributes: (event, details) => ({ user: userOf(event, details) }),
};
const ENTITY_MANAGEMENT: OcsfClass = {
  uid: 3004,
  name: 'Entity Management',
  attributes: ({ target }) => ({ entity: { uid: target.id, type: target.type, type_id: 99 } }),
};
const USER_ACCESS: OcsfClass = {
  uid: 3005,
  name: 'User Access Management',
  attributes: (event, details) => {
    const granted = textOf(details.to ?? details.userType) ?? 'unknown';
    return {
      user: userOf(event, details),
      privileges: [`${event.type.replace(/\..*/, '')}:${granted}`],
    };
  },
};
const GROUP_MANAGEMENT: OcsfClass = {
  uid: 3006,
  name: 'Group Management',
  attributes: ({ type, target }, { displayName, userId, userIds }) => {
    // OCSF has room for one user. A refused removal may have several, or none that is known.
    const uid = userId ?? (Array.isArray(userIds) ? userIds[0] : undefined);
    const unknown = /^group\.(member_|removal_)/.test(type) ? { name: 'unknown' } : undefined;
    return { group: { uid: target.id, name: displayName }, user: uid ? { uid } : unknown };
  },
};

const ADMIN = { type_id: 2, type: 'Admin' };
const SERVICE = { type_id: 4, type: 'Service' };
/** OCSF's kinds of account, by the type of Muster's actor. */
const ACCOUNT_TYPES: Partial<Record<string, { type_id: number; type: string }>> = {
  user: { type_id: 1, type: 'User' },
  admin: ADMIN,
  cli: ADMIN,
  system: { type_id: 3, type: 'System' },
  token: SERVICE,
  client: SERVICE,
  app: SERVICE,
};

type Activity = readonly [ocsfClass: OcsfClass, id: number, name: string];

const CREATE: Activity = [ENTITY_MANAGEMENT, 1, 'Create'];
const UPDATE: Activity = [ENTITY_MANAGEMENT, 3, 'Update'];
const DELETE: Activity = [ENTITY_MANAGEMENT, 4, 'Delete'];

const OF_APP: Activity = [ENTITY_MANAGEMENT, 99, 'Other'];

const ACTIVITIES: Partial<Record<string, Activity>> = {
  'user.created': [ACCOUNT_CHANGE, 1, 'Create'],
  'user.reactivated': [ACCOUNT_CHANGE, 2, 'Enable'],
  'user.deactivated': [ACCOUNT_CHANGE, 5, 'Disable'],
  'user.deactivation_refused': [ACCOUNT_CHANGE, 5, 'Disable'],
  'user.deleted': [ACCOUNT_CHANGE, 6, 'Delete'],
  'user.deletion_refused': [ACCOUNT_CHANGE, 6, 'Delete'],
  'user.updated': [ACCOUNT_CHANGE, 99, 'Update'],
  'user.adopted': [ACCOUNT_CHANGE, 99, 'Adopt'],
  'user.released': [ACCOUNT_CHANGE, 99, 'Release'],
  'license.changed': [USER_ACCESS, 1, 'Assign Privileges'],
  'license.refused': [USER_ACCESS, 1, 'Assign Privileges'],
  'role.changed': [USER_ACCESS, 1, 'Assign Privileges'],
  'group.member_added': [GROUP_MANAGEMENT, 3, 'Add User'],
  'group.member_removed': [GROUP_MANAGEMENT, 4, 'Remove User'],
  'group.removal_refused': [GROUP_MANAGEMENT, 4, 'Remove User'],
  'group.deleted': [GROUP_MANAGEMENT, 5, 'Delete'],
  'group.created': [GROUP_MANAGEMENT, 6, 'Create'],
  'group.updated': [GROUP_MANAGEMENT, 99, 'Update'],
  'workspace.created': CREATE,
  'token.created': CREATE,
  'webhook.created': CREATE,
  'alert.opened': CREATE,
  'client.created': CREATE,
  'client.deleted': DELETE,
  'workspace.deleted': DELETE,
  'token.revoked': DELETE,
  'webhook.deleted': DELETE,
} satisfies Partial<Record<EventType, Activity>>;

/** An event as OCSF 1.8.0 has it. What OCSF has no place for is under `unmapped`. */
export function toOcsf(event: ChainedEvent): object {
  const isOfApp = event.type.startsWith(APP_PREFIX);
  const [ocsfClass, activityId, activityName] = isOfApp
    ? OF_APP
    : (ACTIVITIES[event.type] ?? UPDATE);
  const details = event.details ?? {};
  const refused = !isOfApp && event.type.endsWith('refused');
  return {
    category_uid: 3,
    category_name: 'Identity & Access Management',
    class_uid: ocsfClass.uid,
    class_name: ocsfClass.name,
    activity_id: activityId,
    activity_name: activityName,
    type_uid: ocsfClass.uid * 100 + activityId,
    time: Date.parse(event.time),
    ...(refused
      ? {
          severity_id: 3,
          severity: 'Medium',
          status_id: 2,
          status: 'Failure',
          status_detail: details.reason,
        }
      : { severity_id: 1, severity: 'Informational', status_id: 1, status: 'Success' }),
    message: event.type,
    metadata: {
      version: '1.8.0',
      product: { name: 'Muster', vendor_name: 'Muster', version: VERSION },
      uid: event.id,
      sequence: event.seq,
      event_code: event.type,
      correlation_uid: event.requestId,
      tenant_uid: event.workspace,
    },
    actor: {
      user: {
        uid: event.actor.id,
        ...(ACCOUNT_TYPES[event.actor.type] ?? { type_id: 99, type: event.actor.type }),
      },
    },
    src_endpoint: details.clientAddress && { ip: details.clientAddress },
    ...ocsfClass.attributes(event, details),
    unmapped: {
      actorType: event.actor.type,
      details: event.details,
      hash: event.hash,
      prevHash: event.prevHash,
    },
  };
}
