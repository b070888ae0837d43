import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { AccessGuard } from '../auth/access.guard';
import { asFault, Fault, TemporaryFault } from '../common/fault';
import { hashUnreadBody } from '../common/http/body/body.hash';
import { hasBody, readBody } from '../common/http/body/body.reader';
import {
  callerOf,
  isFromProvider,
  isScimUrl,
  pathOf,
  RequestState,
} from '../common/http/request-state';
import { describeWrongBase, readScimPath } from '../common/http/scim-path';
import { LIMITS } from '../common/limits';
import { inSlices } from '../common/work';
import { Log } from '../config/log';
import { translateDatabaseError } from '../database/database.errors';
import { attemptOfRequest } from '../scim/leavers/attempt';
import { LeaversService } from '../scim/leavers/leavers.service';
import { answerUnreadablePath, sendFault } from './fault.answer';
import { MemoryBudget } from './memory/memory-budget.service';

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'];
const OUTAGE_LOG_INTERVAL_MS = 1000;

/** Every failure ends here, whether Muster, Nest or Fastify raised it. */
@Catch()
export class FaultFilter implements ExceptionFilter {
  private outageLoggedAt = -Infinity;

  constructor(
    private readonly guard: AccessGuard,
    private readonly budget: MemoryBudget,
    private readonly leavers: LeaversService,
    private readonly log: Log,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    const reply = http.getResponse<FastifyReply>();
    this.answer(error, http.getRequest(), reply).catch((failure: unknown) => {
      this.log.error({ error: failure }, 'A failure could not be answered');
      reply.raw.destroy();
    });
  }

  private async answer(
    error: unknown,
    request: FastifyRequest,
    reply: FastifyReply,
  ): Promise<void> {
    // No hook has run if the path cannot be decoded and the method has no routes at all.
    if (!(request.state instanceof RequestState)) {
      answerUnreadablePath(request, reply);
      return;
    }
    const fault = request.is404
      ? await this.noRoute(request, reply).catch(translate)
      : translate(error);
    this.report(fault, request);
    const attempt = request.state.actor && (await inSlices(attemptOfRequest(request)));
    if (attempt)
      request.state.failing = await this.leavers.failed(callerOf(request), attempt, fault);
    request.state.error = { code: fault.code, message: fault.message };
    const { workspaceId, actor } = request.state;
    if (workspaceId !== undefined && !actor && isFromProvider(request) && isUnread(request))
      await hashUnreadBody(request);
    sendFault(request, reply, fault);
  }

  /** No guard has run. A provider's token counts all the same, so that the request log shows the call. */
  private async noRoute(request: FastifyRequest, reply: FastifyReply): Promise<Fault> {
    if (isScimUrl(request.url)) {
      await this.guard.admit(request, ['scim']);
      await this.budget.admit(request);
      // The body may be a leaver's, sent to the wrong place.
      if (hasBody(request))
        request.body = await readBody(request, reply, LIMITS.largeBodyBytes).catch(() => undefined);
    } else if (readScimPath(request.url)) {
      await this.guard.noteMisdirected(request);
    }
    return describeMissingRoute(request, reply);
  }

  private report(fault: Fault, { id: requestId }: FastifyRequest): void {
    if (fault.code === 'internal_error')
      this.log.error({ error: fault.cause, requestId }, 'A request failed');
    if (
      fault instanceof TemporaryFault &&
      fault.cause &&
      performance.now() - this.outageLoggedAt > OUTAGE_LOG_INTERVAL_MS
    ) {
      this.outageLoggedAt = performance.now();
      this.log.error({ error: fault.cause, requestId }, fault.message);
    }
  }
}

function isUnread(request: FastifyRequest): boolean {
  return hasBody(request) && !request.raw.readableDidRead;
}

function describeMissingRoute(
  { server, url, method, state }: FastifyRequest,
  reply: FastifyReply,
): Fault {
  if (/^\/+scim\/+v2\/+Me\/*$/i.test(pathOf(url))) {
    return new Fault(
      'not_implemented',
      '/Me is not supported: a token stands for a workspace, not a user.',
    );
  }
  // Fastify's types leave out the null that it returns for no route.
  const allowed = METHODS.filter(
    (each) => server.findRoute({ method: each, url: pathOf(url) }) as unknown,
  );
  const wrongBase = state.workspaceId === undefined ? undefined : describeWrongBase(url);
  if (allowed.length === 0)
    return new Fault(
      'route_not_found',
      `There is no such route. ${wrongBase ?? 'SCIM is at /scim/v2, and /docs lists all routes.'}`,
    );
  void reply.header('Allow', allowed.join(', '));
  return new Fault(
    'method_not_allowed',
    `This route takes ${allowed.join(', ')}, and not ${method}.${wrongBase ? ` ${wrongBase}` : ''}`,
  );
}

/** Nest hands on Fastify's errors with their status alone. */
function translate(error: unknown): Fault {
  if (error instanceof Fault) return error;
  const status =
    error instanceof HttpException
      ? error.getStatus()
      : (error as { statusCode?: number } | undefined)?.statusCode;
  if (status === undefined || status >= 500) return asFault(translateDatabaseError(error));
  if (status === 404) return new Fault('not_found', 'There is no such file.');
  return new Fault('invalid_syntax', 'The request is not valid HTTP.');
}
