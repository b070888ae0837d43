import { FastifyRequest } from 'fastify';
import { createHash, hash as hashAtOnce } from 'node:crypto';
import { finished } from 'node:stream/promises';
import { parseIfJson } from '../../json';
import { LIMITS } from '../../limits';
import type { Work } from '../../work';
import { decode } from './charset';

const HASHED_AT_ONCE = 256 * 1024;
const KEPT_BYTES = 32 * 1024;
/** A refusal waits no longer than this for a body that it does not need. */
const WAIT_MS = 2000;

export function* hashOf(bytes: Buffer): Work<string> {
  if (bytes.length <= HASHED_AT_ONCE) return hashAtOnce('sha256', bytes);
  const hash = createHash('sha256');
  for (let start = 0; start < bytes.length; start += HASHED_AT_ONCE) {
    hash.update(bytes.subarray(start, start + HASHED_AT_ONCE));
    yield;
  }
  return hash.digest('hex');
}

/** For a request that is refused before its body is read. It hashes the body as it passes, and keeps only a small one. */
export async function hashUnreadBody({ raw, state }: FastifyRequest): Promise<void> {
  const hash = createHash('sha256');
  const chunks: Buffer[] = [];
  let size = 0;
  const take = (chunk: Buffer): void => {
    size += chunk.length;
    if (size <= LIMITS.largeBodyBytes) hash.update(chunk);
    if (size <= KEPT_BYTES) chunks.push(chunk);
  };
  const hasEnded = await finished(raw.on('data', take), {
    signal: AbortSignal.timeout(WAIT_MS),
  }).then(
    () => true,
    () => false,
  );
  raw.off('data', take);
  if (!hasEnded || size > LIMITS.largeBodyBytes) return;
  state.bodyHash = hash.digest('hex');
  if (size <= KEPT_BYTES)
    state.unreadBody = parseIfJson(decode(Buffer.concat(chunks), undefined).text);
}
