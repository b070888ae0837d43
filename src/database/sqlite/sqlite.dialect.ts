import type { DataSource, EntityManager, ObjectLiteral, QueryRunner } from 'typeorm';
import { monotonicMs } from '../../common/clock';
import { Fault } from '../../common/fault';
import { translateDatabaseError } from '../database.errors';
import type { Columns } from '../dialect';
import {
  assignmentsFrom,
  Dialect,
  type JsonPath,
  type PairKey,
  type Select,
  STATEMENT_TIMEOUT_MS,
  type Where,
} from '../dialect';
import { NO_LINEAGE } from '../lineage';
import { commitLong } from './long-commit';
import { ScanThreads } from './scan-threads';
import { whenUnlocked } from './sqlite.options';

const LONG_TRANSACTION_MS = 250;
const QUICK_MS = 25;

export class SqliteDialect extends Dialect {
  /** The writer is one connection, on which a second transaction would join the first. */
  readonly maxTransactions = 1;
  readonly lineage = NO_LINEAGE;
  private readonly threads: ScanThreads;

  constructor(private readonly path: string) {
    super();
    this.threads = new ScanThreads(path);
  }

  check(): Promise<void> {
    return Promise.resolve();
  }

  /** TypeORM cannot begin with IMMEDIATE, which takes the write lock and so keeps other processes safe. */
  async transaction<Result>(runner: QueryRunner, work: () => Promise<Result>): Promise<Result> {
    await whenUnlocked(() => runner.query('BEGIN IMMEDIATE'));
    try {
      const start = performance.now();
      const result = await work();
      await (performance.now() - start < LONG_TRANSACTION_MS
        ? runner.query('COMMIT')
        : commitLong(runner, this.path));
      return result;
    } catch (error) {
      // After some errors, such as a full disk, SQLite has rolled back already.
      await runner.query('ROLLBACK').catch(() => undefined);
      throw error;
    }
  }

  /** A transaction already has the whole file to itself. */
  migrating<Result>(_: QueryRunner, work: () => Promise<Result>): Promise<Result> {
    return work();
  }

  /** Keeps statement journals out of files. Set any earlier, it would have a new index sorted in memory too. */
  async afterMigrations(writer: DataSource): Promise<void> {
    await writer.query('PRAGMA temp_store = MEMORY');
  }

  lockMigrations(): Promise<void> {
    return Promise.resolve();
  }

  requireWritable(): Promise<void> {
    return Promise.resolve();
  }

  /** The commit writes the pages to the log, although they are free again by then. */
  async writeAndDiscard(manager: EntityManager, bytes: number): Promise<void> {
    await manager.query("INSERT INTO installation VALUES ('disk_trial', zeroblob(?))", [bytes]);
    await manager.query("DELETE FROM installation WHERE name = 'disk_trial'");
  }

  table(name: string): string {
    return name;
  }

  scan<Row>(query: Select): Promise<Row[]> {
    // The time that it waited for its slot does not count.
    const [sql, parameters] = query.setParameters(deadline()).getQueryAndParameters();
    return this.threads.all(sql, parameters);
  }

  async tryQuickly<Row>(query: Select): Promise<Row[] | undefined> {
    try {
      return await this.limitTime(query).setParameters(deadline(QUICK_MS)).getRawMany<Row>();
    } catch (error) {
      const fault = translateDatabaseError(error);
      if (fault instanceof Fault && fault.code === 'too_costly') return undefined;
      throw error;
    }
  }

  /** Empties the write-ahead log, unless a reader is in the way. */
  async scrub(writer: DataSource): Promise<boolean> {
    const [result] = await writer.query<{ busy: number }[]>('PRAGMA wal_checkpoint(TRUNCATE)');
    return result?.busy === 0;
  }

  async raiseSequence(manager: EntityManager, table: string, floor: number): Promise<void> {
    for (const [sql, parameters] of sequenceStatements(table, floor))
      await manager.query(sql, parameters);
  }

  /** There is one writer, and inserting a row moves the counter past its id. */
  async drawIds(manager: EntityManager, table: string, count: number): Promise<number[]> {
    const [last] = await manager.query<{ seq: number }[]>(
      'SELECT seq FROM sqlite_sequence WHERE name = ?',
      [table],
    );
    return Array.from({ length: count }, (_, index) => (last?.seq ?? 0) + index + 1);
  }

  /** Muster's queries are written for SQLite's plans without statistics. */
  analyse(): Promise<void> {
    return Promise.resolve();
  }

  close(): Promise<void> {
    return this.threads.close();
  }

  lockRows<Query extends Select>(query: Query): Query {
    return query;
  }

  limitTime<Query extends Select>(query: Query): Query {
    return query.andWhere('before_deadline(:deadline)', deadline());
  }

  jsonPath(keys: JsonPath): string {
    return `$${keys.map((key) => (typeof key === 'number' ? `[${key}]` : `."${key}"`)).join('')}`;
  }

  jsonText(document: string, path: string): string {
    return `(${document} ->> ${path})`;
  }

  jsonElements(document: string, path: string): string {
    return `(SELECT value FROM json_each(${document}, ${path}))`;
  }

  jsonRows(columns: Columns): string {
    const values = columns.map(
      ({ databaseName }, index) => `value->>${index} AS "${databaseName}"`,
    );
    return `(SELECT ${values.join()} FROM jsonb_each(:rows))`;
  }

  updateFromJsonRows(table: string, columns: Columns): string {
    return `UPDATE "${table}" AS target SET ${assignmentsFrom('entry', columns)}
      FROM ${this.jsonRows(columns)} AS entry WHERE target.id = entry.id`;
  }

  jsonPairs(first: string, second: string): string {
    return `json_group_array(json_array(${first}, ${second}))`;
  }

  position(text: string, part: string): string {
    return `instr(${text}, ${part})`;
  }

  suffix(text: string, length: string): string {
    return `substr(${text}, -${length})`;
  }

  byCodePoint(text: string): string {
    return text;
  }

  isInResult(column: string, subQuery: string): string {
    return `${column} IN (${subQuery})`;
  }

  jsonTexts(): string {
    return '(SELECT value FROM json_each(:texts))';
  }

  hasKeyAmong([, one, other]: PairKey, first: number, ids: readonly number[]): Where {
    const [isAmong, parameters] = this.isAmong(other, ids);
    return [`${one} = :first AND ${isAmong}`, { ...parameters, first: String(first) }];
  }

  isAmong(column: string, ids: readonly number[]): Where {
    return [`${column} IN (SELECT value FROM json_each(:ids))`, { ids: JSON.stringify(ids) }];
  }
}

/** A table that has never had a row has no counter yet. */
export function sequenceStatements(table: string, floor: number): [string, unknown[]][] {
  return [
    [
      'INSERT INTO sqlite_sequence (name, seq) SELECT ?, 0 WHERE ? NOT IN (SELECT name FROM sqlite_sequence)',
      [table, table],
    ],
    [
      'UPDATE sqlite_sequence SET seq = max(seq, CAST(? AS INTEGER)) WHERE name = ?',
      [floor, table],
    ],
  ];
}

function deadline(milliseconds = STATEMENT_TIMEOUT_MS): ObjectLiteral {
  return { deadline: String(monotonicMs() + milliseconds) };
}
