import type { Json } from '../../common/json';
import { parseIfJson } from '../../common/json';
import { RequestEntry } from './request-entry.entity';

/** The `userName` and `displayName` in an entry's body. That may be cut short, so it is not parsed. */
export function namesIn({ body }: RequestEntry): Json | undefined {
  const members = [/"userName":"(?:[^"\\]|\\.)*"/i, /"displayName":"(?:[^"\\]|\\.)*"/i].flatMap(
    (pattern) => pattern.exec(body ?? '')?.[0] ?? [],
  );
  return parseIfJson(`{${members.join()}}`);
}
