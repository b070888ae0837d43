import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import getRawBody from 'raw-body';
import { Fault } from '../../common/fault';
import { LIMITS } from '../../common/limits';
import { parseBody } from './body.parser';

const METHODS_WITH_BODIES = ['POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];

/**
 * Keeps Fastify's own reader away from bodies. It binds each request to an `AsyncResource`, which on
 * Node 20 makes it outlive the young heap, and it minds a `Content-Type` that comes with no body.
 */
export function leaveBodiesUnread(server: FastifyInstance): void {
  server.removeAllContentTypeParsers();
  for (const method of METHODS_WITH_BODIES)
    server.addHttpMethod(method, { hasBody: false, overrideExisting: true });
}

export function hasBody({ method, headers }: FastifyRequest): boolean {
  const isAnnounced = 'transfer-encoding' in headers || Number(headers['content-length']) > 0;
  return isAnnounced && METHODS_WITH_BODIES.includes(method);
}

export async function readBody(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const limit = request.routeOptions.config.bodyLimit ?? LIMITS.bodyBytes;
  const length = request.headers['content-length'];
  const bytes = await getRawBody(request.raw, { length, limit }).catch((error: unknown) => {
    // The rest of the body is not waited for, so the connection cannot be used again.
    void reply.header('connection', 'close');
    throw (error as getRawBody.RawBodyError).type === 'entity.too.large'
      ? new Fault(
          'too-large',
          `The body is past the limit of ${limit / 2 ** 20} MiB (${limit} bytes).`,
        )
      : new Fault('malformed', 'The body is not as long as the request says.');
  });
  return parseBody(request, bytes);
}
