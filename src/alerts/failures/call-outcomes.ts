import { FastifyRequest } from 'fastify';
import { hasBody } from '../../common/http/body/body.reader';
import type { Notice } from '../../common/http/request-state';
import { isScimUrl, methodOverrideOf, SCIM_BASE } from '../../common/http/request-state';
import { describeWrongBase, readScimPath } from '../../common/http/scim-path';
import { timeFromNow } from '../../common/instant';
import { parseIfJson } from '../../common/json';
import { namesIn } from '../request-log/logged-names';
import { errorOf } from '../request-log/notices';
import { RequestEntry } from '../request-log/request-entry.entity';
import type { Budget } from './attribute.reader';
import type { Call, Sent } from './call';
import { readCall } from './call';
import { UNKNOWN_BODY } from './failure.entity';

/** Of one request. It bounds the time that reading a large body takes. */
const MAX_VALUES = 10_000;

/** The refusals that come before a body is looked at, and that a provider does not get past by itself. */
const REFUSED_UNREAD: readonly Notice['code'][] = [
  'token_expired',
  'scim_disabled',
  'insufficient_scope',
];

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
}

export function outcomesOfRequest(request: FastifyRequest, status: number): CallOutcome[] {
  const { state, url, id: requestId } = request;
  const [time, budget] = [timeFromNow(), { left: MAX_VALUES }];
  const override = /^(GET|POST)$/.test(request.method) ? methodOverrideOf(request) : undefined;
  const method =
    status >= 400 && override && /^(PUT|PATCH|DELETE)$/.test(override) ? override : request.method;
  // The form of a request for an access token has the client's secret, and changes nothing.
  const sent =
    state.clientId === undefined
      ? { method, url, body: request.body ?? state.refusedBody ?? state.unreadBody }
      : { method: 'GET', url, body: undefined };
  const error = status < 400 ? undefined : state.hasDeadToken ? DEAD_TOKEN : state.error;
  const unknown = error?.code === 'unavailable' ? null : UNKNOWN_BODY;
  const bodyHash = hasBody(request) && method !== 'DELETE' ? (state.bodyHash ?? unknown) : null;
  const whole = {
    ...outcomeOf(sent, error, budget),
    time,
    requestId,
    bodyHash,
    isThrottled: status === 429 || status === 503,
  };
  const operations = (error ? [] : (state.bulkOutcomes ?? [])).map((operation) => ({
    ...outcomeOf({ ...operation, url: asScimUrl(operation.path) }, operation.error, budget),
    isUnread: false,
    time,
    requestId,
    bodyHash: operation.method === 'DELETE' ? null : UNKNOWN_BODY,
  }));
  return [whole, ...operations];
}

/** For an entry that is older than the record of failures. Its body may be cut short, or was never read. */
export function outcomesOfEntry(entry: RequestEntry): CallOutcome[] {
  const { path: url, time, requestId } = entry;
  const body = parseIfJson(entry.body ?? '') ?? namesIn(entry);
  const method = isScimUrl(url) ? entry.method : 'GET';
  const error = entry.errorCode === 'client_disconnected' ? undefined : errorOf(entry);
  return [
    {
      ...outcomeOf({ method, url, body }, error, { left: MAX_VALUES }),
      time,
      requestId,
      bodyHash: null,
    },
  ];
}

function outcomeOf(
  sent: Sent,
  error: Notice | undefined,
  budget: Budget,
): Call & Pick<CallOutcome, 'error' | 'isUnread'> {
  const call = readCall(sent, error !== undefined, budget);
  if (!error) return call;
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
