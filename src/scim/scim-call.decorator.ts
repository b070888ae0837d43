import { createParamDecorator } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Caller, Warn } from '../common/caller';
import { callerOf, type RequestState } from '../common/http/request-state';
import type { ScimCall } from './resources/resource.service';

/** A SCIM call that came as an HTTP request of its own. */
export class HttpCall implements ScimCall {
  readonly caller: Caller;
  readonly state: RequestState;
  readonly warn: Warn;
  readonly sent: unknown;
  readonly ifMatch?: string;
  readonly ifNoneMatch?: string;

  constructor(
    request: FastifyRequest,
    readonly reply: FastifyReply,
  ) {
    this.caller = callerOf(request);
    this.state = request.state;
    this.warn = request.state.warn;
    this.sent = [request.body, request.query];
    this.ifMatch = request.headers['if-match'];
    this.ifNoneMatch = request.headers['if-none-match'];
  }

  readonly confirmsLeaver = (userId: number): void => {
    (this.state.confirmedLeavers ??= []).push(userId);
  };

  readonly concerns = (userId: number): void => {
    if (userId > 0) this.state.userIds.add(userId);
  };
}

export const Call = createParamDecorator((_: unknown, context) => {
  const http = context.switchToHttp();
  return new HttpCall(http.getRequest(), http.getResponse());
});
