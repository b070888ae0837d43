import { createParamDecorator } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { IncomingMessage } from 'node:http';
import getRawBody from 'raw-body';
import { Memory } from '../../caller';
import { Fault } from '../../fault';
import { quote } from '../../text';
import { inSlices } from '../../work';
import { methodOverrideOf, requestOf } from '../request-state';
import { hashOf } from './body.hash';
import { charsetOf, parseBody, requireUncompressed } from './body.parser';
import { decode } from './charset';

const METHODS_WITH_BODIES = ['POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];

/** A short row of a file becomes several objects. */
const HEAP_PER_UPLOADED_BYTE = 16;
/** An import takes long, so it leaves room for another large request beside it. */
const MAX_UPLOAD_HEAP = 32 * 2 ** 20;

const COUNTED_AT_ONCE = 256 * 1024;

/** In bytes. */
export const BodyLimit = Reflector.createDecorator<number>();

export const BodyTypes = Reflector.createDecorator<readonly string[]>();

/** A body that is not JSON, or a file. */
export interface Upload {
  readonly bytes: Buffer;
  readonly mediaType: string;
  readonly charset?: string;
}

export const RawBody = createParamDecorator((_: unknown, context) => requestOf(context).body);

/** Fastify would read a body before any guard has run, and mind a `Content-Type` that comes with none. */
export function leaveBodiesUnread(server: FastifyInstance): void {
  server.removeAllContentTypeParsers();
  for (const method of METHODS_WITH_BODIES)
    server.addHttpMethod(method, { hasBody: false, overrideExisting: true });
}

export function hasBody(request: FastifyRequest): boolean {
  const { method, headers } = request;
  const isAnnounced = 'transfer-encoding' in headers || Number(headers['content-length']) > 0;
  return (
    isAnnounced && (METHODS_WITH_BODIES.includes(method) || methodOverrideOf(request) !== undefined)
  );
}

export async function readUpload(
  request: FastifyRequest,
  reply: FastifyReply,
  limit: number,
  types: readonly string[],
): Promise<Upload> {
  const mediaType = request.headers['content-type']?.split(';')[0]?.trim().toLowerCase() ?? '';
  if (!types.includes(mediaType))
    throw new Fault(
      'unsupported_media_type',
      `Content-Type ${quote(mediaType)} is not supported. Send ${types.join(' or ')}.`,
    );
  requireUncompressed(request);
  const bytes = await readBytes(request, reply, limit);
  await request.state.memory?.reserve(
    Math.min(HEAP_PER_UPLOADED_BYTE * bytes.length, MAX_UPLOAD_HEAP),
  );
  return { bytes, mediaType, charset: charsetOf(request) };
}

async function readBytes(
  request: FastifyRequest,
  reply: FastifyReply,
  limit: number,
): Promise<Buffer> {
  const { state, headers, raw } = request;
  const length = headers['content-length'];
  try {
    // A body that states no length is counted as it comes.
    if (length === undefined) return await readCounting(raw, limit, state.memory);
    if (Number(length) <= limit) state.memory?.admitBody(Number(length));
    return await getRawBody(raw, { length, limit });
  } catch (error) {
    // A body that is refused for want of memory is sent again, so it is no sign of a lost leaver.
    if (error instanceof Fault) throw error;
    state.refusedText = null;
    // The rest of the body is not waited for, so the connection cannot be used again.
    void reply.header('connection', 'close');
    throw (error as getRawBody.RawBodyError).type === 'entity.too.large'
      ? new Fault(
          'too_large',
          `The body is past the limit of ${limit / 2 ** 20} MiB (${limit} bytes).`,
        )
      : new Fault('invalid_syntax', 'The body is not as long as the request says.');
  }
}

function readCounting(raw: IncomingMessage, limit: number, memory?: Memory): Promise<Buffer> {
  let uncounted = 0;
  const count = ({ length }: Buffer): void => {
    if ((uncounted += length) < COUNTED_AT_ONCE) return;
    try {
      memory?.admitBody(uncounted);
      uncounted = 0;
    } catch (error) {
      // The reader drops what it has, and the rest of the body is thrown away.
      raw.off('data', count).emit('error', error);
      raw.resume();
    }
  };
  const bytes = getRawBody(raw, { limit });
  raw.on('data', count);
  return bytes.finally(() => raw.off('data', count));
}

export async function readBody(
  request: FastifyRequest,
  reply: FastifyReply,
  limit: number,
): Promise<unknown> {
  const bytes = await readBytes(request, reply, limit);
  request.state.bodyHash = await inSlices(hashOf(bytes));
  try {
    return await parseBody(request, bytes);
  } catch (error) {
    const isCompressed =
      (request.headers['content-encoding'] ?? 'identity').toLowerCase() !== 'identity';
    request.state.refusedText = isCompressed ? null : decode(bytes, undefined).text;
    throw error;
  }
}
