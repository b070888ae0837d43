import pino from 'pino';
import pretty from 'pino-pretty';
import { codeOf, messageOf } from '../common/fault';

type LogMethod = (fields: object, message: string) => void;

/** The part of pino that Muster uses. A class, so that it can be injected by type. */
export abstract class Log {
  abstract info: LogMethod;
  abstract warn: LogMethod;
  abstract error: LogMethod;
}

/** Lines are written in batches, since a write for each costs more than serving a look-up. */
const BATCH_BYTES = 16_000;
const FLUSH_MS = 100;
/** Past this much unwritten log, lines are dropped: a stuck reader must not exhaust memory. */
const MAX_BUFFERED_BYTES = 8 * 1024 * 1024;

export function createLog(level: string): Log {
  const options = { level, timestamp: pino.stdTimeFunctions.isoTime, serializers: { error } };
  if (process.stdout.isTTY)
    return pino(options, pretty({ ignore: 'pid,hostname', singleLine: true }));
  const destination = pino.destination({
    sync: false,
    minLength: BATCH_BYTES,
    periodicFlush: FLUSH_MS,
    maxLength: MAX_BUFFERED_BYTES,
  });
  // A log that cannot be written, on a full disk for instance, is no reason to stop provisioning.
  destination.on('error', () => undefined);
  return pino(options, destination);
}

/** Driver errors carry their statement's parameters, so only these fields are logged. */
function error(value: unknown): object {
  const { stack, cause } = value instanceof Error ? value : new Error();
  return {
    message: messageOf(value),
    code: codeOf(value) || undefined,
    ...(cause === undefined ? { stack } : { cause: error(cause) }),
  };
}
