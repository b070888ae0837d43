import { isObject, type Json } from '../../common/json';

/** Keys whose values may be ids. Elsewhere `bulkId:…` is a user's text, and stays as it is. */
const ID_KEY = /(^|[:.])(value|manager|members)$/i;
const WHOLE = /^bulkId:(.+)$/;
/** In an operation's path, or quoted in the filter of a PATCH path. */
const IN_PATH = /(?<=\/)bulkId:([^/]+)|(?<=")bulkId:([^"]+)/g;

/** A copy of a Bulk operation, or of a part of one, with each reference replaced (RFC 7644 §3.7.2). */
export function mapReferences(value: Json, idOf: (bulkId: string) => string, key = ''): Json {
  if (Array.isArray(value)) return value.map((entry) => mapReferences(entry, idOf, key));
  if (isObject(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([name, member]) => [
        name,
        mapReferences(member ?? null, idOf, name),
      ]),
    );
  }
  if (typeof value !== 'string' || !value.includes('bulkId:')) return value;
  if (key.toLowerCase() === 'path') {
    return value.replace(IN_PATH, (_, inUrl?: string, inFilter?: string) =>
      idOf(inUrl ?? inFilter ?? ''),
    );
  }
  return ID_KEY.test(key) ? value.replace(WHOLE, (_, bulkId: string) => idOf(bulkId)) : value;
}

export function referencesIn(operation: Json): Set<string> {
  const bulkIds = new Set<string>();
  if (!JSON.stringify(operation).includes('bulkId:')) return bulkIds;
  mapReferences(operation, (bulkId) => {
    bulkIds.add(bulkId);
    return bulkId;
  });
  return bulkIds;
}
