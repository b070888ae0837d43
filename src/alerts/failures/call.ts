import { unescape } from 'node:querystring';
import { pathOf, SCIM_BASE } from '../../common/http/request-state';
import { readScimPath } from '../../common/http/scim-path';
import type { Json } from '../../common/json';
import { isObject, membersNamed, objectsIn, textOf } from '../../common/json';
import { cannotBeName, textDefect } from '../../common/text';
import { GROUP } from '../../schema/group.schema';
import { GROUP_IDS, IdFormat, USER_IDS } from '../../schema/ids';
import type { ResourceType } from '../../schema/resource-type';
import { USER } from '../../schema/user.schema';
import type { Budget, Carried } from './attribute.reader';
import { attributesIn } from './attribute.reader';

/** A request, or an operation of a Bulk request, as it was sent. */
export interface Sent {
  readonly method: string;
  readonly url: string;
  readonly body: unknown;
}

/** What a provider asked for, reduced to what shows whether a later request has made up for it. */
export interface Call {
  readonly method: string;
  readonly kind: 'read' | 'create' | 'change';
  /** The id of the user or group. Else the endpoint, which for a read has `read` in front. */
  readonly subject: string;
  /** What stands in the place of the id, if that is no id. */
  readonly reference?: string;
  /** How Problems shows it, unless it is about a user who exists. */
  readonly label: string;
  /** The `userName` or `displayName` that a create, a PUT or a failed PATCH gives. */
  readonly name?: string;
  readonly externalId?: string;
  readonly isOfGroup: boolean;
  readonly carried?: Carried;
}

const READS = ['GET', 'HEAD', 'OPTIONS'];

const TYPES: Partial<Record<string, { type: ResourceType; ids: IdFormat; nameKey: string }>> = {
  users: { type: USER, ids: USER_IDS, nameKey: 'userName' },
  groups: { type: GROUP, ids: GROUP_IDS, nameKey: 'displayName' },
};

export function readCall(
  { method, url, body: given }: Sent,
  hasFailed: boolean,
  budget: Budget,
): Call {
  const { endpoint = 'other', id } = readScimPath(url) ?? {};
  const resource = TYPES[endpoint];
  const [label, isOfGroup] = [pathOf(url).replace(SCIM_BASE, ''), endpoint === 'groups'];
  if (endpoint === '.search' || id === '.search' || READS.includes(method))
    return { method, kind: 'read', subject: `read ${endpoint}`, label, isOfGroup };
  if (!resource) return { method, kind: 'change', subject: endpoint, label, isOfGroup };

  const body = budget.left > 0 ? given : undefined;
  budget.left -= isObject(body) ? Object.keys(body).length : 0;
  const isCreate = id === undefined && method === 'POST';
  const isId = id !== undefined && resource.ids.parse(id) !== undefined;
  // This runs for every write, so it reads no more than can matter. A user's PUT that succeeds replaces everything.
  const hasNames = hasFailed || method !== 'PATCH';
  const hasAttributes =
    !isCreate && method !== 'DELETE' && (hasFailed || method !== 'PUT' || isOfGroup);
  const name = hasNames ? nameIn(body, resource.nameKey, hasFailed) : undefined;
  return {
    method,
    kind: isCreate ? 'create' : 'change',
    subject: isId ? id : endpoint,
    reference: isId ? undefined : identifierIn(id && unescape(id)),
    label: (isCreate ? name : undefined) ?? label,
    name,
    externalId: hasNames ? identifierIn(membersNamed(body, 'externalId')[0]) : undefined,
    isOfGroup,
    carried: hasAttributes ? attributesIn(resource.type, method, body, budget) : undefined,
  };
}

function nameIn(body: unknown, key: string, isPatchRead: boolean): string | undefined {
  const operations = isPatchRead ? objectsIn(membersNamed(body, 'Operations')[0]).slice(0, 20) : [];
  const inOperations = operations.flatMap((operation) => {
    const [path, value] = ['path', 'value'].map((name) => membersNamed(operation, name)[0]);
    return textOf(path)?.slice(-key.length).toLowerCase() === key.toLowerCase()
      ? [value]
      : membersNamed(value, key);
  });
  return identifierIn([...membersNamed(body, key), ...inOperations][0]);
}

function identifierIn(value: Json | undefined): string | undefined {
  const text = textOf(value);
  return text && !cannotBeName(text) && !textDefect(text) ? text.trim() || undefined : undefined;
}
