import type { AttributePath } from '../schema/attribute';
import type { Condition } from './condition';
import type { Bind } from './storage';

/** A place in an order: the sort key and the id of the last row seen. */
export type Position = readonly [key: string | number | null, id: number];

/** Which rows of a result to return: from an offset, or (keyset paging) after a position. */
export type Window =
  | { readonly limit: number; readonly offset: number }
  | { readonly limit: number; readonly after: Position | undefined };

export interface Selection {
  readonly condition?: Condition;
  readonly sortBy?: AttributePath;
}

export interface Query extends Selection {
  readonly descending: boolean;
  readonly window: Window;
}

export interface Page<Item> {
  readonly total: number;
  readonly items: Item[];
  /** Where the next page starts, if the window is a keyset one and more rows follow. */
  readonly next?: Position;
}

export interface KeyedRow {
  readonly id: number;
  /** Read for keyset windows only. */
  readonly sort_key: Position[0];
}

/** A total order: by key, with absent keys counting as the greatest, and then by id. */
export interface Order {
  readonly key: string;
  /** The tie-breaker. Left out when the key is unique and never absent. */
  readonly id?: string;
  /** A condition, always true, without which the key's index cannot be used. */
  readonly opener?: string;
  readonly descending: boolean;
}

export function orderClause({ key, id, descending }: Order): string {
  if (id === undefined) return `${key} ${descending ? 'DESC' : 'ASC'}`;
  return `${key} ${descending ? 'DESC NULLS FIRST' : 'ASC NULLS LAST'}, ${id} ASC`;
}

/** The condition for the rows that come after a position. */
export function afterPosition(
  { key, id, descending }: Order,
  [lastKey, lastId]: Position,
  bind: Bind,
): string {
  const later = (): string => `${String(id)} > ${bind(lastId)}`;
  if (lastKey === null) {
    return descending ? `(${key} IS NOT NULL OR ${later()})` : `(${key} IS NULL AND ${later()})`;
  }
  const last = bind(lastKey);
  const beyond = `${key} ${descending ? '<' : '>'} ${last}`;
  if (id === undefined) return beyond;
  return `(${beyond} OR (${key} = ${last} AND ${later()})${descending ? '' : ` OR ${key} IS NULL`})`;
}

/** `LIMIT` and `OFFSET` as parameters. A keyset window reads one more row, to see if any follow. */
export function windowClause(window: Window, bind: Bind): string {
  // Given a bare parameter here, SQLite compiles the statement again for each value.
  const count = (value: number): string => `CAST(${bind(value)} AS bigint)`;
  return 'offset' in window
    ? `LIMIT ${count(window.limit)} OFFSET ${count(window.offset)}`
    : `LIMIT ${count(window.limit + 1)}`;
}

export function toPage<Row extends KeyedRow>(
  rows: Row[],
  window: Window,
  total: number,
): Page<Row> {
  const last = rows.length > window.limit ? rows[window.limit - 1] : undefined;
  return { total, items: rows.slice(0, window.limit), next: last && [last.sort_key, last.id] };
}

/** The size of the whole result, where the rows of a window are enough to tell. */
export function evidentTotal(rows: readonly unknown[], window: Window): number | undefined {
  const start = 'offset' in window ? window.offset : window.after ? undefined : 0;
  if (start === undefined || rows.length >= window.limit) return undefined;
  return rows.length > 0 || start === 0 ? start + rows.length : undefined;
}
