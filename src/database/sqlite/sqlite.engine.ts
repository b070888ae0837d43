import Sqlite from 'better-sqlite3';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DataSource } from 'typeorm';
import type { BetterSqlite3Driver } from 'typeorm/driver/better-sqlite3/BetterSqlite3Driver.js';
import { codeOf } from '../../common/fault';
import { Gate } from '../../common/gate';
import { SQLITE_DIALECT } from '../dialect';
import {
  type Connection,
  type Engine,
  LOCK_TIMEOUT_MS,
  MAX_QUEUE_WAIT_MS,
  type MigrationWork,
  type Params,
} from '../engine';
import { ScanThreads } from './scan-threads';
import { explain, SqliteConnection } from './sqlite.connection';

const BUSY_RETRY_MS = 2;
const SCRUB_RETRY_MS = 100;
const PRAGMAS = [
  'journal_mode = WAL',
  'synchronous = FULL',
  // Erased and deleted personal data must not linger in free pages.
  'secure_delete = ON',
];

/**
 * One connection writes, a transaction at a time: a second BEGIN on it would join the first.
 * Reads meanwhile use another, so they never see uncommitted rows. Scans have their own threads.
 */
export class SqliteEngine implements Engine {
  readonly dialect = SQLITE_DIALECT;
  private readonly writer: SqliteConnection;
  private readonly reader: SqliteConnection;
  private readonly threads: ScanThreads;
  private readonly turns = new Gate({
    what: 'writes',
    slots: 1,
    maxWaiting: 10_000,
    maxWaitMs: MAX_QUEUE_WAIT_MS,
  });

  static async open(dataSource: DataSource): Promise<SqliteEngine> {
    const handle = (dataSource.driver as BetterSqlite3Driver).databaseConnection as Sqlite.Database;
    // SQLite's own wait for a lock would block the event loop.
    handle.pragma('busy_timeout = 0');
    await whenUnlocked(() => PRAGMAS.map((pragma) => handle.pragma(pragma)));
    return new SqliteEngine(dataSource, handle);
  }

  private constructor(
    readonly dataSource: DataSource,
    handle: Sqlite.Database,
  ) {
    this.writer = new SqliteConnection(handle);
    this.reader = new SqliteConnection(new Sqlite(handle.name, { readonly: true }));
    this.threads = new ScanThreads(handle.name);
  }

  all<Row>(sql: string, params?: Params): Promise<Row[]> {
    // A connection drops its page cache whenever another commits, so the writer's is the warm one.
    return (this.writer.handle.inTransaction ? this.reader : this.writer).all(sql, params);
  }

  scan<Row>(sql: string, params: Params): Promise<Row[]> {
    return this.threads.all(sql, params);
  }

  transaction<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const { handle } = this.writer;
    return this.turns.run(async () => {
      // IMMEDIATE takes the file's write lock, which makes other processes on the file safe.
      await whenUnlocked(() => handle.exec('BEGIN IMMEDIATE'));
      try {
        const result = await work(this.writer);
        await this.writer.run('COMMIT');
        return result;
      } finally {
        if (handle.inTransaction) handle.exec('ROLLBACK');
      }
    });
  }

  exclusively<Result>(migrate: MigrationWork<Result>): Promise<Result> {
    return this.transaction(() => migrate(this.dataSource.createQueryRunner()));
  }

  /** Empties the write-ahead log. A reader can be in its way, so writes go on between the attempts. */
  async scrub(): Promise<void> {
    const deadline = Date.now() + LOCK_TIMEOUT_MS;
    const isBlocked = (): Promise<unknown> =>
      Promise.resolve(this.writer.handle.pragma('wal_checkpoint(TRUNCATE)', { simple: true }));
    while (await this.turns.run(isBlocked)) {
      if (Date.now() > deadline) throw new Error('A long read keeps the log in use');
      await sleep(SCRUB_RETRY_MS);
    }
  }

  async close(): Promise<void> {
    await this.threads.close();
    this.reader.handle.close();
    await this.turns.run(() => this.dataSource.destroy());
  }
}

async function whenUnlocked(attempt: () => unknown): Promise<void> {
  const deadline = Date.now() + LOCK_TIMEOUT_MS;
  for (;;) {
    try {
      attempt();
      return;
    } catch (error) {
      if (!codeOf(error).startsWith('SQLITE_BUSY') || Date.now() > deadline) throw explain(error);
    }
    await sleep(BUSY_RETRY_MS);
  }
}
