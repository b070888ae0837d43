import type { DataSource } from 'typeorm';
import { Fault, TemporaryFault } from '../common/fault';
import type { Dialect } from './dialect';

export type SqlValue = string | number | boolean | null | readonly number[] | readonly string[];

/** The values of a statement's `:name` placeholders. Values never become part of its text. */
export type Params = Readonly<Record<string, SqlValue>>;

export interface Table {
  readonly name: string;
  readonly columns: readonly {
    readonly name: string;
    readonly type: string;
    readonly isPrimary: boolean;
  }[];
}

export interface Reader {
  all<Row>(sql: string, params?: Params): Promise<Row[]>;
}

/** A connection inside a transaction. */
export interface Connection extends Reader {
  /** Returns the number of rows changed. */
  run(sql: string, params?: Params): Promise<number>;
  newIds(table: Table, count: number): Promise<number[]>;
  /** Need not wait for the database: a failure may show at the next statement that does. */
  insertMany(table: Table, rows: readonly object[]): void;
  /** Likewise. The table's columns include `id`, which is different in each row. */
  updateMany(table: Table, rows: readonly object[]): void;
}

/**
 * How statements run on one kind of database. They go to the connections of TypeORM's data source
 * as prepared statements, which its query runners cannot do, and fail with a `Fault` where the
 * cause is the database's state rather than a bug.
 */
export interface Engine extends Reader {
  readonly dataSource: DataSource;
  readonly dialect: Dialect;
  /** A read that may take long. It is cut off at the time limit and never blocks the process. */
  scan<Row>(sql: string, params: Params): Promise<Row[]>;
  transaction<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result>;
  /** Runs `migrate` in one transaction, and in one process at a time. */
  exclusively<Result>(migrate: MigrationWork<Result>): Promise<Result>;
  /** Drops the copies of overwritten data that the engine can drop without a pause in service. */
  scrub(): Promise<void>;
  close(): Promise<void>;
}

export type MigrationWork<Result> = (
  runner: ReturnType<DataSource['createQueryRunner']>,
) => Promise<Result>;

export const STATEMENT_TIMEOUT_MS = 10_000;
export const LOCK_TIMEOUT_MS = 5000;
export const MAX_QUEUE_WAIT_MS = 20_000;
export const SCAN_SLOTS = 2;

export function databaseAway(cause: unknown): Fault {
  return new TemporaryFault('unavailable', 'The database is not available.', 5, { cause });
}

export function databaseBusy(cause: unknown): Fault {
  return new TemporaryFault('unavailable', 'The database is busy. Try again.', 1, { cause });
}

export function storageFull(cause: unknown): Fault {
  const message = 'The database cannot write: its disk is full or failing.';
  return new TemporaryFault('unavailable', message, 30, { cause });
}

export function scanTooLong(): Fault {
  return new Fault(
    'too-costly',
    `The query ran past the limit of ${STATEMENT_TIMEOUT_MS / 1000} seconds. Use a simpler filter.`,
  );
}
