import { FastifyRequest } from 'fastify';
import { hasBody } from '../../common/http/body/body.reader';
import type { BulkOutcome, Failing, Notice } from '../../common/http/request-state';
import { isScimUrl, methodOverrideOf, SCIM_BASE } from '../../common/http/request-state';
import { describeWrongBase, readScimPath } from '../../common/http/scim-path';
import { timeFromNow } from '../../common/instant';
import { isObject, membersNamed, parseIfJson, textOf } from '../../common/json';
import { LIMITS } from '../../common/limits';
import { namesIn } from '../request-log/logged-names';
import { errorOf } from '../request-log/notices';
import { RequestEntry } from '../request-log/request-entry.entity';
import type { Budget, Carried } from './attribute.reader';
import type { Call, Sent } from './call';
import { readCall } from './call';
import { UNKNOWN_BODY } from './failure.entity';

/** Of one request. It bounds the time that reading a large body takes. */
const MAX_VALUES = 40_000;
/** More than any operation of a Bulk request has. */
const MAX_OPERATION_KEYS = 20;

/** The refusals that come before a body is looked at, and that a provider does not get past by itself. */
const REFUSED_UNREAD: readonly Notice['code'][] = [
  'token_expired',
  'scim_disabled',
  'insufficient_scope',
];

const DEACTIVATION: Carried = { keys: ['active'], deactivates: true, isComplete: true };

const DEAD_TOKEN: Notice = {
  code: 'token_expired',
  message: 'The token is expired or revoked. Ask for a new one.',
};

/** How a call has ended. */
export interface CallOutcome extends Call {
  readonly time: string;
  readonly requestId: string;
  /** See `Failure.bodyDigest`. It is not keyed yet. */
  readonly bodyHash: string | null;
  /** Left out for a success. */
  readonly error?: Notice;
  /** Whether it was refused for its credentials, its base URL, or because SCIM is off. */
  readonly isUnread?: boolean;
  /** Whether it was answered 429 or 503. */
  readonly isThrottled?: boolean;
  /** See `RequestState.confirmedLeavers`. */
  readonly confirmedLeavers?: readonly number[];
}

export function outcomesOfRequest(request: FastifyRequest, status: number): CallOutcome[] {
  const { state, id: requestId } = request;
  const [sent, time, budget] = [sentIn(request, status), timeFromNow(), { left: MAX_VALUES }];
  const error =
    status < 400 ? undefined : state.hasDeadToken ? DEAD_TOKEN : (state.failing ?? state.error);
  const isThrottled = status === 429 || status === 503;
  // A large body that is answered 503 is not read, and the provider sends it again.
  const unknown = error?.code === 'unavailable' ? null : UNKNOWN_BODY;
  const whole: CallOutcome = Object.assign(outcomeOf(sent, error, budget), {
    time,
    requestId,
    bodyHash: hasBody(request) && sent.method !== 'DELETE' ? (state.bodyHash ?? unknown) : null,
    isThrottled,
    confirmedLeavers: state.confirmedLeavers,
  });
  if (whole.subject !== 'bulk') return [whole];

  const operations = (whole.error ? failedOperations(sent, whole) : (state.bulkOutcomes ?? [])).map(
    (operation) => ({
      ...outcomeOf({ ...operation, url: asScimUrl(operation.path) }, operation.error, budget),
      time,
      requestId,
      bodyHash: operation.method === 'DELETE' ? null : UNKNOWN_BODY,
      isThrottled,
    }),
  );
  return whole.error && operations.length > 0 ? operations : [whole, ...operations];
}

/** For an entry that is older than the record of failures. Its body may be cut short, or was never read. */
export function outcomesOfEntry(entry: RequestEntry): CallOutcome[] {
  const { path: url, time, requestId } = entry;
  const body = parseIfJson(entry.body ?? '') ?? namesIn(entry);
  const method = isScimUrl(url) ? entry.method : 'GET';
  const error = entry.errorCode === 'client_disconnected' ? undefined : errorOf(entry);
  const outcome = outcomeOf({ method, url, body }, error, { left: MAX_VALUES });
  // No digest shows that a missed change was sent again. For other failures the method and subject have to do.
  const bodyHash = outcome.kind === 'change' && outcome.isUnread ? UNKNOWN_BODY : null;
  return [{ ...outcome, time, requestId, bodyHash }];
}

function sentIn(request: FastifyRequest, status: number): Sent {
  const { state, url, method } = request;
  // A request for an access token changes nothing, and its form has the client's secret.
  if (state.clientId !== undefined) return { method: 'GET', url, body: undefined };
  const override =
    status >= 400 && /^(GET|POST)$/.test(method) ? methodOverrideOf(request) : undefined;
  return {
    method: override && /^(PUT|PATCH|DELETE)$/.test(override) ? override : method,
    url,
    body: request.body ?? state.refusedBody ?? state.unreadBody,
  };
}

/**
 * The operations of a Bulk request that has failed as a whole, since they may come again in other
 * requests. None if it is a missed write, which only the same body makes up for.
 */
function failedOperations({ body }: Sent, { error, isUnread }: CallOutcome): BulkOutcome[] {
  const [list] = membersNamed(body, 'Operations');
  if (!Array.isArray(list) || list.length > 2 * LIMITS.bulkOperations) return [];
  if (list.some((each) => isObject(each) && Object.keys(each).length > MAX_OPERATION_KEYS))
    return [];
  const operations = list.map((operation) => {
    const [method, path, data] = ['method', 'path', 'data'].map(
      (name) => membersNamed(operation, name)[0],
    );
    const [verb = '', url = ''] = [method, path].map((text) =>
      textOf(text)?.slice(0, LIMITS.stringLength),
    );
    return { method: verb.toUpperCase(), path: url, body: data, error };
  });
  const areCreates = operations.every(
    ({ method, path }) => method === 'POST' && readScimPath(path)?.id === undefined,
  );
  return isUnread && !areCreates ? [] : operations;
}

function outcomeOf(
  sent: Sent,
  error: Failing | undefined,
  budget: Budget,
): Call & Pick<CallOutcome, 'error' | 'isUnread'> {
  const call = readCall(sent, error !== undefined, budget);
  if (!error) return call;
  // The workspace has chosen that such a request deactivates, and does nothing else.
  if (error.hasDeactivated)
    return {
      ...call,
      method: 'PATCH',
      name: undefined,
      externalId: undefined,
      carried: DEACTIVATION,
    };
  const wrongBase = describeWrongBase(sent.url);
  if (wrongBase)
    return { ...call, error: { code: 'route_not_found', message: wrongBase }, isUnread: true };
  return {
    ...call,
    error: { code: error.code, message: error.message },
    isUnread: REFUSED_UNREAD.includes(error.code),
  };
}

/** The path of a Bulk operation need not have a base. */
function asScimUrl(path: string): string {
  const { endpoint, id } = readScimPath(path) ?? {};
  return endpoint === undefined
    ? path
    : [SCIM_BASE, endpoint.replace(/^./, (first) => first.toUpperCase()), id]
        .filter(Boolean)
        .join('/');
}
