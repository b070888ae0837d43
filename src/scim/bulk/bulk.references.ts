import { isObject, type Json, membersNamed, textOf } from '../../common/json';

/** Attributes whose values are ids. Elsewhere `bulkId:…` is a user's text, and stays as it is. */
const HOLDS_IDS = /(^|[:.])(manager|members)(\[[^[\]]*\])?(\.value)?\s*$/i;
const WHOLE = /^bulkId:(.+)$/;
/** In an operation's path, or in a filter, with or without quotes. */
const IN_PATH = /(?<=\/)bulkId:([^/]+)|(?<=")bulkId:([^"]+)|(?<=\s)bulkId:([^\s\])]+)/g;

/** A copy of a Bulk operation, or of a part of one, with each reference replaced (RFC 7644 §3.7.2). */
export function mapReferences(
  value: Json,
  idOf: (bulkId: string) => string,
  holdsIds = false,
): Json {
  if (typeof value === 'string')
    return holdsIds ? value.replace(WHOLE, (_, bulkId: string) => idOf(bulkId)) : value;
  if (Array.isArray(value)) return value.map((entry) => mapReferences(entry, idOf, holdsIds));
  if (!isObject(value)) return value;

  const inPath = (path: string): string =>
    path.replace(IN_PATH, (_, inUrl?: string, quoted?: string, bare?: string) =>
      idOf(inUrl ?? quoted ?? bare ?? ''),
    );
  // A `value` is that of the attribute around it or, in a PATCH operation, of its path.
  const valueHoldsIds = holdsIds || HOLDS_IDS.test(textOf(membersNamed(value, 'path')[0]) ?? '');
  const members = Object.entries(value).map(([key, member = null]): [string, Json] => {
    if (/^path$/i.test(key) && typeof member === 'string') return [key, inPath(member)];
    return [
      inPath(key),
      mapReferences(member, idOf, /^value$/i.test(key) ? valueHoldsIds : HOLDS_IDS.test(key)),
    ];
  });
  return Object.fromEntries(members);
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
