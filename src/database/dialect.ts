import type {
  DataSource,
  EntityManager,
  EntityMetadata,
  ObjectLiteral,
  QueryRunner,
  SelectQueryBuilder,
} from 'typeorm';
import { Fault } from '../common/fault';
import type { Lineage } from './lineage';

export const STATEMENT_TIMEOUT_MS = 10_000;
export const LOCK_TIMEOUT_MS = 5000;
export const MAX_QUEUE_WAIT_MS = 20_000;

/** The comment on a statement of a transaction that need not be waited for. If it fails, a later one does. */
export const NO_RESULT = 'no result';

export function scanTooLong(): Fault {
  return new Fault(
    'too_costly',
    `The query ran past the limit of ${STATEMENT_TIMEOUT_MS / 1000} seconds. Use a simpler filter.`,
  );
}

/** The reader sees committed rows only. The writer is used through `TransactionService` alone. */
export type Role = 'reader' | 'writer';

export type Select = SelectQueryBuilder<ObjectLiteral>;
/** The arguments of a `where`. */
export type Where = [condition: string, parameters: ObjectLiteral];
/** A primary key of two numbers, by the database's names. */
export type PairKey = readonly [table: string, first: string, second: string];
export type JsonPath = readonly (string | number)[];

export type Columns = EntityMetadata['columns'];

/** The SQL and the transactions that differ between SQLite and PostgreSQL. String arguments are SQL, never a user's text. */
export abstract class Dialect {
  /** How many transactions may be open at once. */
  abstract readonly maxTransactions: number;
  abstract readonly lineage: Lineage;

  /** Fails if the database is not fit to hold Muster's data. */
  abstract check(dataSource: DataSource): Promise<void>;
  abstract transaction<Result>(runner: QueryRunner, work: () => Promise<Result>): Promise<Result>;
  /** Fails if the database takes no writes, as a standby does. */
  abstract requireWritable(dataSource: DataSource): Promise<void>;
  /** In a transaction: takes some room on the disk and frees it. It or the commit fails if there is none. */
  abstract writeAndDiscard(manager: EntityManager, bytes: number): Promise<void>;

  /** In a transaction: runs migrations in Muster's schema, in one process at a time and without time limits. */
  abstract migrating<Result>(runner: QueryRunner, work: () => Promise<Result>): Promise<Result>;

  /** Sets a writer up for everyday work. */
  abstract afterMigrations(writer: DataSource): Promise<void>;

  /** In a transaction: waits for those that have read the list of migrations, and keeps new ones from reading it. */
  abstract lockMigrations(runner: QueryRunner): Promise<void>;

  /** A table's name for raw SQL. */
  abstract table(name: string): string;
  /** Runs a read that may take long, without blocking the process. Returns raw rows. */
  abstract scan<Row>(query: Select): Promise<Row[]>;
  /** Runs a read, unless it blocks the process for more than a moment. It is then ready for `scan`. */
  abstract tryQuickly<Row>(query: Select): Promise<Row[] | undefined>;
  /** Drops the old copies of overwritten data that it can. False if it should be tried again. */
  abstract scrub(writer: DataSource): Promise<boolean>;
  /**
   * Makes the next id of a table higher than `floor`, unless it is already. Inserts into the table
   * then wait for the commit, so the transaction must lock no workspace after this.
   */
  abstract raiseSequence(manager: EntityManager, table: string, floor: number): Promise<void>;
  /** In a transaction: the ids for a table's next rows, rising. One that is not used may be lost. */
  abstract drawIds(manager: EntityManager, table: string, count: number): Promise<number[]>;

  /** In a transaction: updates the planner's statistics of a table, if the new rows are a large part of it. */
  abstract analyse(manager: EntityManager, table: string, newRows: number): Promise<void>;

  abstract close(): Promise<void>;

  /** Keeps other writers off the selected rows until the transaction ends. */
  abstract lockRows<Query extends Select>(query: Query): Query;
  /** Lets the time limit stop a query that may read many rows. */
  abstract limitTime<Query extends Select>(query: Query): Query;

  /** The value of a parameter that is the `path` of `jsonText` or `jsonElements`. */
  abstract jsonPath(keys: JsonPath): string;
  /** The text at a path in a JSON document, or NULL. */
  abstract jsonText(document: string, path: string): string;
  /** A sub-query whose `value` column holds the elements of a JSON list. */
  abstract jsonElements(document: string, path: string): string;
  /** A sub-query with a row for each list in the JSON parameter `rows`, whose values are for these columns and have their names. */
  abstract jsonRows(columns: Columns): string;
  /** A statement that sets these columns to the values of `jsonRows`. One of them is `id`, and finds the row. */
  abstract updateFromJsonRows(table: string, columns: Columns): string;
  /** An aggregate: JSON text of a list that has a pair for each row, in no order. */
  abstract jsonPairs(first: string, second: string): string;
  /** Where `part` starts in `text`, from 1, or 0. */
  abstract position(text: string, part: string): string;
  abstract suffix(text: string, length: string): string;
  /** Makes an expression compare and sort by code point. */
  abstract byCodePoint(text: string): string;
  /**
   * A condition that a column is one of some numbers. Unlike with `In`, they
   * travel as the one parameter `ids`, so one prepared statement serves any count of them.
   */
  abstract isAmong(column: string, ids: readonly number[]): Where;

  /** `isAmong` for the second column of a table's key, in the rows that have `first` in the other. */
  abstract hasKeyAmong(key: PairKey, first: number, ids: readonly number[]): Where;

  /** A condition that a column is in a sub-query's result, which is to be found first. */
  abstract isInResult(column: string, subQuery: string): string;

  /** A sub-query whose `value` column holds the texts of the JSON list in the parameter `texts`. */
  abstract jsonTexts(): string;

  /** `isAmong` for texts, which travel as the one parameter `texts`. */
  isAmongTexts(column: string, texts: readonly string[]): Where {
    return [`${column} IN ${this.jsonTexts()}`, { texts: JSON.stringify(texts) }];
  }
}

/** The `SET` list of `updateFromJsonRows`. */
export function assignmentsFrom(alias: string, columns: Columns): string {
  return columns
    .filter(({ isPrimary }) => !isPrimary)
    .map(({ databaseName }) => `"${databaseName}" = ${alias}."${databaseName}"`)
    .join();
}
