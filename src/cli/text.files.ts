import * as iconv from 'iconv-lite';
import { readFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { Fault, messageOf } from '../common/fault';
import { decode, markedCharset } from '../http/body/charset';

// A shell on Windows saves redirected output with a byte-order mark, or as UTF-16.

export function readText(path: string): string {
  try {
    return decode(readFileSync(path), undefined).text;
  } catch (error) {
    throw unreadable(path, error);
  }
}

export async function* readLines(path: string): AsyncGenerator<string> {
  try {
    const file = await open(path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(4), 0, 4, 0);
    const text = iconv.decodeStream(markedCharset(buffer.subarray(0, bytesRead)) ?? 'utf-8');
    file
      .createReadStream()
      .on('error', (error) => text.emit('error', error))
      .pipe(text);
    yield* createInterface({ input: text, crlfDelay: Infinity });
  } catch (error) {
    throw unreadable(path, error);
  }
}

function unreadable(path: string, error: unknown): Fault {
  return new Fault('invalid', `${path} cannot be read: ${messageOf(error)}`);
}
