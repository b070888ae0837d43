/** The SQL that SQLite and PostgreSQL spell differently. Arguments are SQL, never a user's text. */
export interface Dialect {
  /** The text at a chain of keys (or list positions) in a JSON document, or NULL. */
  jsonText(document: string, keys: readonly (string | number)[]): string;
  /** A table whose `value` column holds the elements of a JSON list. */
  jsonElements(document: string, keys: readonly string[]): string;
  /** An aggregate: JSON text of a list that has a pair for each row, ordered by the first. */
  jsonPairs(first: string, second: string): string;
  /** Where `part` starts in `text`, from 1, or 0. */
  position(text: string, part: string): string;
  suffix(text: string, length: string): string;
  /** Makes an expression compare and sort by code point. */
  byCodePoint(text: string): string;
  /** Whether a column's value is in a parameter that is a list of numbers. */
  isAmong(column: string, parameter: string): string;
  /** A table whose `value` column holds the elements of a parameter that is a list of texts. */
  texts(parameter: string): string;
  /** Ends a SELECT that must keep other writers off its rows. */
  readonly lockRows: string;
  /** A condition for statements that read many rows, which lets the time limit stop them. */
  readonly inTime: string;
}

export const SQLITE_DIALECT: Dialect = {
  jsonText: (document, keys) => `(${document} ->> '${sqlitePath(keys)}')`,
  jsonElements: (document, keys) => `json_each(${document}, '${sqlitePath(keys)}')`,
  jsonPairs: (first, second) =>
    `json_group_array(json_array(${first}, ${second}) ORDER BY ${first})`,
  position: (text, part) => `instr(${text}, ${part})`,
  suffix: (text, length) => `substr(${text}, -${length})`,
  byCodePoint: (text) => text,
  isAmong: (column, parameter) => `${column} IN (SELECT value FROM json_each(${parameter}))`,
  texts: (parameter) => `json_each(${parameter})`,
  // A write transaction already has the whole file to itself.
  lockRows: '',
  inTime: 'in_time()',
};

export const POSTGRES_DIALECT: Dialect = {
  jsonText: (document, keys) => `(${document} #>> '${postgresPath(keys)}')`,
  jsonElements: (document, keys) => `jsonb_array_elements(${document} #> '${postgresPath(keys)}')`,
  jsonPairs: (first, second) => `json_agg(json_build_array(${first}, ${second}) ORDER BY ${first})`,
  position: (text, part) => `strpos(${text}, ${part})`,
  suffix: (text, length) => `right(${text}, ${length})`,
  byCodePoint: (text) => `(${text} COLLATE "C")`,
  isAmong: (column, parameter) => `${column} = ANY (CAST(${parameter} AS bigint[]))`,
  texts: (parameter) => `(SELECT unnest(CAST(${parameter} AS text[])) AS value)`,
  // Unlike FOR UPDATE, this lets other transactions check foreign keys to the row.
  lockRows: 'FOR NO KEY UPDATE',
  // The server enforces statement_timeout by itself.
  inTime: 'TRUE',
};

function sqlitePath(keys: readonly (string | number)[]): string {
  return `$${keys.map((key) => (typeof key === 'number' ? `[${key}]` : `."${key}"`)).join('')}`;
}

function postgresPath(keys: readonly (string | number)[]): string {
  return `{${keys.map((key) => `"${key}"`).join()}}`;
}
