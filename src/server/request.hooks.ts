import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { outcomesOfRequest } from '../alerts/failures/call-outcomes';
import { OutcomeTracker } from '../alerts/failures/outcome.tracker';
import { RequestRecorder } from '../alerts/request-log/request-recorder.service';
import { yieldToEventLoop } from '../common/event-loop';
import { isFromProvider, RequestState } from '../common/http/request-state';
import { Log } from '../config/log';
import { MetricsService } from '../config/metrics.service';
import { DATA_HEADERS, PAGE_HEADERS } from './security.headers';

const DISCONNECTED =
  'The client disconnected before it had the answer. Check the time limits of your identity provider and of any proxy.';

/** Fastify's hooks see every request, also those that reach no controller: headers, logs and metrics. */
@Injectable()
export class RequestHooks implements OnModuleInit {
  constructor(
    private readonly host: HttpAdapterHost<FastifyAdapter>,
    private readonly recorder: RequestRecorder,
    private readonly tracker: OutcomeTracker,
    private readonly metrics: MetricsService,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    const server = this.host.httpAdapter.getInstance();
    server.decorateRequest('state');
    server.addHook('onRequest', (request, reply) => this.before(request, reply));
    server.addHook('onResponse', (request, reply, done) => {
      this.after(request, reply);
      done();
    });
    // `onResponse` never comes for a client that has gone. This hook does, once the outcome is known.
    server.addHook('onSend', (request, reply, _payload, done) => {
      const afterDisconnect = (): void => {
        this.after(request, reply, true);
      };
      const send = (): void => {
        if (reply.raw.destroyed) afterDisconnect();
        else reply.raw.once('close', afterDisconnect);
        done();
      };
      const storing = this.track(request, reply);
      if (storing) void storing.then(send);
      else send();
    });
  }

  private before(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    request.state = new RequestState();
    void reply
      .headers(request.url.startsWith('/docs') ? PAGE_HEADERS : DATA_HEADERS)
      .header('x-request-id', request.id);
    // Requests that have arrived together go through all that follows in step.
    return yieldToEventLoop();
  }

  private track(request: FastifyRequest, reply: FastifyReply): Promise<void> | undefined {
    const { state } = request;
    if (
      !(state instanceof RequestState) ||
      state.workspaceId === undefined ||
      !isFromProvider(request)
    )
      return undefined;
    return this.tracker.track(state.workspaceId, outcomesOfRequest(request, reply.statusCode));
  }

  private after(request: FastifyRequest, reply: FastifyReply, disconnected?: true): void {
    const { state } = request;
    if (!(state instanceof RequestState) || state.hasEnded) return;
    state.hasEnded = true;
    const { workspaceId, actor } = state;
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
        disconnected,
      },
      'request',
    );
    if (disconnected) noteDisconnect(state);
    if (workspaceId !== undefined && isFromProvider(request))
      this.recorder.record(workspaceId, request, reply);
  }
}

/** To the provider the call has failed, whatever its status. */
function noteDisconnect(state: RequestState): void {
  if (state.error === undefined)
    state.error = { code: 'client_disconnected', message: DISCONNECTED };
  else state.warn('client_disconnected', DISCONNECTED);
}
