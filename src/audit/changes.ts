import { isDeepStrictEqual } from 'node:util';
import type { Json, JsonObject } from '../common/json';

/** The members that differ, each as `{ from, to }` with null for absent; undefined if none does. */
export function changesBetween(before: object, after: object): JsonObject | undefined {
  const [old, next] = [before, after] as [JsonObject, JsonObject];
  let changes: Record<string, Json> | undefined;
  for (const name of new Set([...Object.keys(old), ...Object.keys(next)])) {
    if (old[name] !== next[name] && !isDeepStrictEqual(old[name], next[name])) {
      (changes ??= {})[name] = { from: old[name] ?? null, to: next[name] ?? null };
    }
  }
  return changes;
}
