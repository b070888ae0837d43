import { createParamDecorator } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from '../database/write-context';
import { callerOf, type Exchange } from '../http/exchange';
import type { Warn } from './input/value.normaliser';
import type { ScimCall } from './resources/resource.endpoint';

/** A SCIM call that came as an HTTP request of its own. */
export class HttpCall implements ScimCall {
  readonly caller: Caller;
  readonly exchange: Exchange;
  readonly warn: Warn;
  readonly ifMatch?: string;
  readonly ifNoneMatch?: string;

  constructor(
    request: FastifyRequest,
    readonly reply: FastifyReply,
  ) {
    this.caller = callerOf(request);
    this.exchange = request.exchange;
    this.warn = request.exchange.warn;
    this.ifMatch = request.headers['if-match'];
    this.ifNoneMatch = request.headers['if-none-match'];
  }

  readonly concerns = (userId: number): void => {
    if (userId > 0) this.exchange.userIds.add(userId);
  };
}

export const Call = createParamDecorator((_: unknown, context) => {
  const http = context.switchToHttp();
  return new HttpCall(http.getRequest(), http.getResponse());
});
