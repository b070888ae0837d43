import type { Pool } from 'pg';
import type { DataSource } from 'typeorm';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';
import { codeOf, Fault } from '../../common/fault';
import { Gate } from '../../common/gate';
import { POSTGRES_DIALECT } from '../dialect';
import {
  type Connection,
  databaseAway,
  type Engine,
  MAX_QUEUE_WAIT_MS,
  type MigrationWork,
  type Params,
  scanTooLong,
} from '../engine';
import { PostgresConnection, QUERY_CANCELED } from './postgres.connection';
import { SharedReads } from './shared-reads';
import { StatementCache } from './statement-cache';

/** "must" in ASCII: the advisory lock that instances take to migrate. */
const MIGRATION_LOCK = 0x6d757374;

export class PostgresEngine implements Engine {
  readonly dialect = POSTGRES_DIALECT;
  private readonly pool: Pool;
  private readonly statements = new StatementCache();
  private readonly reads = new SharedReads((work) => this.withConnection(work));
  /** Half of the pool, so that reads find a connection however many writes wait on locks. */
  private readonly writers = new Gate({
    what: 'writes',
    slots: 6,
    maxWaiting: 10_000,
    maxWaitMs: MAX_QUEUE_WAIT_MS,
  });

  static async open(dataSource: DataSource): Promise<PostgresEngine> {
    const engine = new PostgresEngine(dataSource);
    const [row] = await engine.all<{ server_encoding: string }>('SHOW server_encoding');
    if (row?.server_encoding !== 'UTF8') {
      throw new Fault('invalid', 'its encoding is not UTF8');
    }
    return engine;
  }

  private constructor(readonly dataSource: DataSource) {
    this.pool = (dataSource.driver as PostgresDriver).master as Pool;
    // A client can fail between leaving the pool and reaching its user, and an error that nothing
    // hears ends the process. Its first statement then reports the failure.
    this.pool.on('connect', (client) => client.on('error', () => undefined));
  }

  all<Row>(sql: string, params?: Params): Promise<Row[]> {
    return this.reads.all(sql, params);
  }

  async scan<Row>(sql: string, params: Params): Promise<Row[]> {
    try {
      return await this.withConnection((connection) => connection.all(sql, params, false));
    } catch (error) {
      throw error instanceof Fault && codeOf(error.cause) === QUERY_CANCELED
        ? scanTooLong()
        : error;
    }
  }

  transaction<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    return this.writers.run(() =>
      this.withConnection(async (connection) => {
        try {
          connection.begin();
          const result = await work(connection);
          await connection.run('COMMIT');
          return result;
        } catch (error) {
          await connection.rollBack();
          throw error;
        }
      }),
    );
  }

  exclusively<Result>(migrate: MigrationWork<Result>): Promise<Result> {
    return this.dataSource.transaction('READ COMMITTED', async (manager) => {
      await manager.query('SET LOCAL statement_timeout = 0; SET LOCAL lock_timeout = 0');
      await manager.query(`SELECT pg_advisory_xact_lock(${MIGRATION_LOCK})`);
      if (!manager.queryRunner) throw new Error('A transaction has no query runner');
      return migrate(manager.queryRunner);
    });
  }

  /** Old row versions are for autovacuum to drop. */
  scrub(): Promise<void> {
    return Promise.resolve();
  }

  close(): Promise<void> {
    return this.dataSource.destroy();
  }

  private async withConnection<Result>(
    work: (connection: PostgresConnection) => Promise<Result>,
  ): Promise<Result> {
    const client = await this.pool.connect().catch((error: unknown) => {
      throw databaseAway(error);
    });
    const connection = new PostgresConnection(client, this.statements);
    try {
      return await work(connection);
    } finally {
      connection.release();
    }
  }
}
