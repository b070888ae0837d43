import { Injectable } from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { AccessGuard } from '../auth/access.guard';
import { nextTurn } from '../common/turn';
import { Log } from '../config/log';
import { hasBody, leaveBodiesUnread, readBody } from '../http/body/body.reader';
import { Exchange, isScimUrl } from '../http/exchange';
import { Metrics } from '../operations/metrics.service';
import { RequestRecorder } from '../requests/request-recorder.service';
import { requireReadableQuery } from './query.check';
import { DATA_HEADERS, PAGE_HEADERS } from './security.headers';

/** Swagger's routes, which have no decorator to declare them open. */
const DOCS_ROUTE = /^\/(docs(\/.*)?|openapi\.json)$/;

/** What happens to every request before and after its route. */
@Injectable()
export class RequestHooks {
  constructor(
    private readonly guard: AccessGuard,
    private readonly recorder: RequestRecorder,
    private readonly metrics: Metrics,
    private readonly log: Log,
  ) {}

  attachTo(server: FastifyInstance): void {
    server.decorateRequest('exchange');
    leaveBodiesUnread(server);
    server.addHook('onRoute', (route) => {
      if (DOCS_ROUTE.test(route.url)) route.config = { ...route.config, access: 'open' };
    });
    server.addHook('onRequest', (request, reply) => this.before(request, reply));
    server.addHook('onResponse', (request, reply, done) => {
      this.after(request, reply);
      done();
    });
  }

  private async before(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    request.exchange = new Exchange();
    void reply
      .headers(request.url.startsWith('/docs') ? PAGE_HEADERS : DATA_HEADERS)
      .header('x-request-id', request.id);
    // Requests that have arrived together go through all that follows in step.
    await nextTurn();
    await this.guard.admit(request);
    request.exchange.isAdmitted = true;
    requireReadableQuery(request.url);
    if (hasBody(request) && !request.is404) request.body = await readBody(request, reply);
  }

  private after(request: FastifyRequest, reply: FastifyReply): void {
    const { workspaceId, actor } = request.exchange;
    const { statusCode: status, elapsedTime } = reply;
    // The pattern, not the URL: a URL has names in it, and as a label it would have no bound.
    const route = request.routeOptions.url;
    const method = route === undefined ? 'other' : request.method;
    this.metrics.requests.observe({ method, route: route ?? 'none', status }, elapsedTime / 1000);
    const durationMs = Math.round(elapsedTime * 100) / 100;
    this.log.info(
      {
        requestId: request.id,
        method: request.method,
        route,
        status,
        durationMs,
        workspaceId,
        actor: actor?.id,
      },
      'request',
    );
    if (workspaceId !== undefined && isScimUrl(request.url))
      this.recorder.record(workspaceId, request, reply);
  }
}
