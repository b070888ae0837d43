import { indexKey } from '../common/text';
import type { Entity } from '../database/transaction';
import type { IdFormat } from '../schema/ids';

/** Makes a value a parameter of the statement, and returns its placeholder. */
export type Bind = (value: string | number) => string;

/** A condition that an index answers, for a comparison key. */
export type IndexLookup = (key: string, bind: Bind) => string;

/** Where a single value is, if not simply in the row's search document. */
export interface Field {
  /** SQL for its comparison key. */
  readonly text?: string;
  readonly equals?: IndexLookup;
  /** An indexed column that is unique in the workspace and sorts as the value does. */
  readonly order?: string;
}

/** A multi-valued attribute whose entries are rows of other tables. */
export interface Relation {
  /** `FROM … WHERE …` for the entries of the resource `r`. */
  readonly entries: string;
  readonly orderBy: string;
  readonly fields: ReadonlyMap<string, Field>;
}

/** For a multi-valued attribute: finds the resources that have an entry with a given `value`. */
export interface Holders {
  readonly find: IndexLookup;
  /** Whether they are few, as those who have one address are and the members of a group are not. */
  readonly few: boolean;
}

/** How the attributes of one resource type are stored. In all of its SQL the row is `r`. */
export interface Storage {
  readonly entity: Entity;
  /** The workspace's columns that count these rows, and their deletions. */
  readonly counters: { readonly count: string; readonly deletions: string };
  /** By path, as `nameOf` writes it. */
  readonly fields: ReadonlyMap<string, Field>;
  readonly relations: ReadonlyMap<string, Relation>;
  readonly holders: ReadonlyMap<string, Holders>;
}

export function idField(column: string, ids: IdFormat): Required<Pick<Field, 'text' | 'equals'>> {
  return {
    text: `('${ids.prefix}' || CAST(${column} AS text))`,
    equals: (key, bind) => `${column} = ${bind(ids.orNone(key))}`,
  };
}

export function keyColumn(column: string): IndexLookup {
  return (key, bind) => `${column} = ${bind(indexKey(key))}`;
}

/** The attributes of RFC 7643 §3.1, which users and groups keep in the same columns. */
export function commonFields(resourceType: string, ids: IdFormat): [string, Field][] {
  const typeName = { text: `CAST('${resourceType}' AS text)` };
  return [
    ['id', { ...idField('r.id', ids), order: 'r.id' }],
    ['externalId', { equals: keyColumn('r.external_id_key') }],
    ['meta', typeName],
    ['meta.resourceType', typeName],
    ['meta.created', { text: 'r.created_at' }],
    ['meta.lastModified', { text: 'r.modified_at' }],
    ['meta.version', { text: `('W/"' || CAST(r.version AS text) || '"')` }],
  ];
}
