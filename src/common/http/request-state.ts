import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { isIP } from 'node:net';
import type { Caller, Memory, Origin, Party, Warn } from '../caller';
import type { ErrorCode } from '../errors/error.codes';
import type { WarningCode } from '../errors/warning.codes';
import type { Scope } from './access';

const MAX_WARNINGS = 20;

/** An error or a warning. */
export interface Notice {
  readonly code: ErrorCode | WarningCode;
  readonly message: string;
}

/** Why a call has failed. The message does not say what became of a leaver, since that can change. */
export interface Failing extends Notice {
  /** True if `deactivateDespiteErrors` has applied to it. */
  readonly hasDeactivated?: boolean;
}

/** One operation of a Bulk request, and how it ended. */
export interface BulkOutcome {
  readonly method: string;
  readonly path: string;
  readonly body: unknown;
  error?: Failing;
}

/** What is learnt about a request while it is served. The request log is written from it. */
export class RequestState {
  /** Set only once a request with a token has been let in. */
  actor?: Party;
  scope?: Scope;
  /** The slug of the token's own workspace. */
  tokenWorkspace?: string;
  workspaceId?: number;
  /** Whether the token's workspace had extensions or licence types of its own, up to a second ago. */
  hasOwnSchema?: boolean;
  memory?: Memory;
  /** What the caller was told went wrong. */
  error?: Notice;
  failing?: Failing;
  /** As much of a refused body as could be read. */
  refusedBody?: unknown;
  /** The text of a body that is not sound JSON, or null if not even that was read. It is never stored. */
  refusedText?: string | null;
  /** The SHA-256 of the body's bytes, if they all arrived. It shows that a later request is a repeat. */
  bodyHash?: string;
  /** A small body of a request that was refused before its body was needed. It is never stored. */
  unreadBody?: unknown;
  /** The token is known, and has expired or was revoked. The answer may be a 429 all the same. */
  hasDeadToken = false;
  /** Set for a provider's request that was sent outside `/scim`. */
  isMisdirected = false;
  bulkOutcomes?: BulkOutcome[];
  /** The users whom the provider has deactivated although they were inactive. That makes no event. */
  confirmedLeavers?: number[];
  /** The OAuth client that a request for an access token names, if it exists. */
  clientId?: string;
  /** Set once the request has been logged. */
  hasEnded = false;
  readonly warnings: Notice[] = [];
  readonly userIds = new Set<number>();

  readonly warn: Warn = (code, message) => {
    const isNew = this.warnings.every((warning) => warning.message !== message);
    if (isNew && this.warnings.length < MAX_WARNINGS) this.warnings.push({ code, message });
  };
}

declare module 'fastify' {
  interface FastifyRequest {
    state: RequestState;
  }
}

export const SCIM_BASE = '/scim/v2';

export function isScimUrl(url: string): boolean {
  return /^\/+scim(?:[/?]|$)/i.test(url);
}

/** A provider's SCIM calls, and its failures to get an access token for them. */
export function isFromProvider({ url, state }: FastifyRequest): boolean {
  const isRefusedClient = state.clientId !== undefined && state.error !== undefined;
  return isScimUrl(url) || state.isMisdirected || isRefusedClient;
}

export function pathOf(url: string): string {
  const end = url.indexOf('?');
  return end < 0 ? url : url.slice(0, end);
}

/** The method that a header asks for in place of the request's own. Muster never follows it. */
export function methodOverrideOf({ headers }: FastifyRequest): string | undefined {
  const override =
    headers['x-http-method-override'] ?? headers['x-http-method'] ?? headers['x-method-override'];
  return override?.toString().trim().toUpperCase();
}

export function originOf({
  state: { actor, scope, warn, memory },
  id,
  ip,
}: FastifyRequest): Origin {
  if (!actor) throw new Error('An open route has no caller');
  return { actor, scope, requestId: id, clientAddress: isIP(ip) ? ip : undefined, warn, memory };
}

export function callerOf(request: FastifyRequest): Caller {
  const { workspaceId } = request.state;
  if (workspaceId === undefined) throw new Error('The route has no workspace');
  return { workspaceId, ...originOf(request) };
}

export function requestOf(context: ExecutionContext): FastifyRequest {
  return context.switchToHttp().getRequest<FastifyRequest>();
}

export const CurrentOrigin = createParamDecorator((_: unknown, context) =>
  originOf(requestOf(context)),
);

export const CurrentState = createParamDecorator((_: unknown, context) => requestOf(context).state);

/** The caller, in the workspace of the token or of the route's `{slug}`, or else in the installation's own. */
export const CurrentCaller = createParamDecorator((_: unknown, context) =>
  callerOf(requestOf(context)),
);
