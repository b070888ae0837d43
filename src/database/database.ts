import { DataSource, type ObjectLiteral, type SelectQueryBuilder } from 'typeorm';
import { codeOf, Fault, messageOf } from '../common/fault';
import { Gate } from '../common/gate';
import { prepareSqliteFile } from '../config/data-folder';
import { type DatabaseLocation, dataSourceOptions } from './data-source';
import type { Dialect } from './dialect';
import {
  type Engine,
  MAX_QUEUE_WAIT_MS,
  type Params,
  type Reader,
  SCAN_SLOTS,
  type Table,
} from './engine';
import { migrate } from './migrator';
import { PostgresEngine } from './postgres/postgres.engine';
import { SqliteEngine } from './sqlite/sqlite.engine';
import { type Entity, Transaction } from './transaction';

const SCANS = { what: 'costly queries', maxWaitMs: MAX_QUEUE_WAIT_MS };

/** The database, whichever it is. Reads see committed data only. */
export class Database implements Reader {
  readonly dialect: Dialect;
  private readonly tables = new Map<unknown, Table>();
  private readonly scans = new Gate({ ...SCANS, slots: SCAN_SLOTS, maxWaiting: 1000 });
  private readonly scansByWorkspace = new Map<number, Gate>();

  /** Opens the database for some work, and closes it afterwards. */
  static async using<Result>(
    location: DatabaseLocation,
    work: (database: Database) => Promise<Result>,
  ): Promise<Result> {
    const database = await Database.open(location);
    try {
      return await work(database);
    } finally {
      await database.engine.close();
    }
  }

  private static async open(location: DatabaseLocation): Promise<Database> {
    const isSqlite = location.databaseUrl === undefined;
    if (isSqlite) prepareSqliteFile(location);
    const dataSource = new DataSource(dataSourceOptions(location));
    try {
      await dataSource.initialize();
      return new Database(await (isSqlite ? SqliteEngine : PostgresEngine).open(dataSource));
    } catch (error) {
      if (dataSource.isInitialized) await dataSource.destroy();
      const cause = error instanceof Fault ? (error.cause ?? error) : error;
      throw new Fault(
        'unavailable',
        `The database in ${isSqlite ? 'MUSTER_DATA_DIR' : 'DATABASE_URL'} cannot be opened: ` +
          (messageOf(cause) || codeOf(cause)),
      );
    }
  }

  private constructor(private readonly engine: Engine) {
    this.dialect = engine.dialect;
    for (const { target, tableName, columns } of engine.dataSource.entityMetadatas) {
      this.tables.set(target, {
        name: tableName,
        columns: columns.map(({ databaseName, type, isPrimary }) => ({
          name: databaseName,
          type: String(type),
          isPrimary,
        })),
      });
    }
  }

  /** For reads that an index keeps short. */
  all<Row>(sql: string, params?: Params): Promise<Row[]> {
    return this.engine.all(sql, params);
  }

  /** For reads that may visit all of a workspace's rows. It gets one at a time, so others get theirs. */
  async scan<Row>(workspaceId: number, sql: string, params: Params): Promise<Row[]> {
    const turns =
      this.scansByWorkspace.get(workspaceId) ?? new Gate({ ...SCANS, slots: 1, maxWaiting: 100 });
    this.scansByWorkspace.set(workspaceId, turns);
    try {
      return await turns.run(() => this.scans.run(() => this.engine.scan<Row>(sql, params)));
    } finally {
      if (turns.isIdle) this.scansByWorkspace.delete(workspaceId);
    }
  }

  /** A change to a workspace goes through `WriteQueue` instead, which takes the workspace's lock. */
  transaction<Result>(work: (tx: Transaction) => Promise<Result>): Promise<Result> {
    return this.engine.transaction(async (connection) => {
      const tx = new Transaction(connection, this.tableOf);
      const result = await work(tx);
      tx.flush();
      return result;
    });
  }

  queryBuilder(): SelectQueryBuilder<ObjectLiteral> {
    return this.engine.dataSource.createQueryBuilder() as SelectQueryBuilder<ObjectLiteral>;
  }

  readonly tableOf = (entity: Entity): Table => {
    const table = this.tables.get(entity);
    if (!table) throw new Error(`${entity.name} is not among the entities`);
    return table;
  };

  /** Returns the names of the migrations that it ran. */
  migrate(): Promise<string[]> {
    return this.engine.exclusively(migrate);
  }

  scrub(): Promise<void> {
    return this.engine.scrub();
  }
}
