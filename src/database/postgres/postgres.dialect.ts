import { escapeIdentifier } from 'pg';
import type { DataSource, EntityManager, QueryRunner } from 'typeorm';
import { codeOf, Fault } from '../../common/fault';
import { QUERY_CANCELED } from '../database.errors';
import type { Columns } from '../dialect';
import {
  assignmentsFrom,
  Dialect,
  type JsonPath,
  type PairKey,
  scanTooLong,
  type Select,
  type Where,
} from '../dialect';
import { PostgresLineage } from './postgres.lineage';
import { inSchema } from './postgres.schema';

/** Fewer rows are quick to read by any plan. */
const MIN_ROWS_TO_ANALYSE = 1000;

export class PostgresDialect extends Dialect {
  readonly lineage: PostgresLineage;

  constructor(
    readonly maxTransactions: number,
    private readonly schema?: string,
  ) {
    super();
    this.lineage = new PostgresLineage(this.table('installation'));
  }

  async check(dataSource: DataSource): Promise<void> {
    const [row] = await dataSource.query<{ server_encoding: string }[]>('SHOW server_encoding');
    if (row?.server_encoding !== 'UTF8')
      throw new Fault('invalid_value', 'its encoding is not UTF8');
    await this.lineage.findReadableMarks(dataSource);
  }

  async transaction<Result>(runner: QueryRunner, work: () => Promise<Result>): Promise<Result> {
    try {
      await runner.startTransaction();
      const result = await work();
      await runner.commitTransaction();
      return result;
    } catch (error) {
      // A connection that cannot roll back is closed, which rolls back too.
      await runner.rollbackTransaction().catch(() => undefined);
      throw error;
    }
  }

  /** It changes no row. Its failure drops the connection, so that the next one can find a new primary. */
  async requireWritable(dataSource: DataSource): Promise<void> {
    await dataSource.query(
      `UPDATE ${this.table('installation')} SET value = value WHERE false`,
      [],
    );
  }

  /** Only a new table is sure to need new room. A role that may not create one has to pass untried. */
  async writeAndDiscard(manager: EntityManager, bytes: number): Promise<void> {
    const table = this.table('muster_disk_trial');
    await manager.query(
      `DO $body$ BEGIN
         CREATE UNLOGGED TABLE ${table} AS SELECT repeat('x', 1024) FROM generate_series(1, ${bytes} / 1024);
         DROP TABLE ${table};
       EXCEPTION WHEN insufficient_privilege THEN NULL;
       END $body$`,
      [],
    );
  }

  migrating<Result>(runner: QueryRunner, work: () => Promise<Result>): Promise<Result> {
    return inSchema(runner, this.schema, work);
  }

  afterMigrations(): Promise<void> {
    return Promise.resolve();
  }

  async lockMigrations(runner: QueryRunner): Promise<void> {
    await runner.query('LOCK TABLE migrations');
  }

  table(name: string): string {
    return this.schema === undefined ? name : `${escapeIdentifier(this.schema)}.${name}`;
  }

  scan<Row>(query: Select): Promise<Row[]> {
    return query.getRawMany<Row>().catch((error: unknown) => {
      throw codeOf(error) === QUERY_CANCELED ? scanTooLong() : error;
    });
  }

  /** No statement blocks the process. */
  tryQuickly<Row>(query: Select): Promise<Row[]> {
    return query.getRawMany();
  }

  /** Old row versions are for autovacuum to drop. */
  scrub(): Promise<boolean> {
    return Promise.resolve(true);
  }

  async raiseSequence(manager: EntityManager, table: string, floor: number): Promise<void> {
    // The name comes back quoted.
    const [{ name }] = await manager.query<[{ name: string }]>(
      "SELECT pg_get_serial_sequence($1, 'id') AS name",
      [this.table(table)],
    );
    const [{ last }] = await manager.query<[{ last: number }]>(
      `SELECT CASE WHEN is_called THEN last_value ELSE last_value - 1 END AS last FROM ${name}`,
      [],
    );
    if (last >= floor) return;
    // This changes nothing, but takes the lock that makes nextval wait. Without it, others could
    // draw ids past the floor between the next statement's two calls, and get the same ids again.
    await manager.query(`ALTER SEQUENCE ${name} NO CYCLE`, []);
    await manager.query('SELECT setval($1, GREATEST(nextval($1), $2))', [name, floor]);
  }

  async drawIds(manager: EntityManager, table: string, count: number): Promise<number[]> {
    const rows = await manager.query<{ id: number }[]>(
      "SELECT nextval((SELECT CAST(pg_get_serial_sequence($1, 'id') AS regclass))) AS id FROM generate_series(1, $2) ORDER BY 1",
      [this.table(table), count],
    );
    return rows.map(({ id }) => id);
  }

  /** Autovacuum would do the same, but up to a minute later. This skips a table that autovacuum has locked. */
  async analyse(manager: EntityManager, table: string, newRows: number): Promise<void> {
    const [{ known }] = await manager.query<[{ known: number }]>(
      'SELECT reltuples AS known FROM pg_class WHERE oid = CAST($1 AS regclass)',
      [this.table(table)],
    );
    if (newRows >= Math.max(MIN_ROWS_TO_ANALYSE, known / 10))
      await manager.query(`ANALYZE (SKIP_LOCKED) ${this.table(table)}`);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  /** Unlike FOR UPDATE, this lets other transactions check foreign keys to the rows. */
  lockRows<Query extends Select>(query: Query): Query {
    return query.setLock('for_no_key_update');
  }

  /** The server enforces statement_timeout by itself. */
  limitTime<Query extends Select>(query: Query): Query {
    return query;
  }

  jsonPath(keys: JsonPath): string {
    return `{${keys.map((key) => `"${key}"`).join()}}`;
  }

  jsonText(document: string, path: string): string {
    return `(${document} #>> ${path})`;
  }

  jsonElements(document: string, path: string): string {
    return `(SELECT value FROM jsonb_array_elements(${document} #> ${path}))`;
  }

  jsonRows(columns: Columns): string {
    const values = columns.map((column, index) => {
      const { databaseName: name, entityMetadata } = column;
      // The entities, which serve both databases, declare the search documents as text.
      const type =
        name === 'search' ? 'jsonb' : entityMetadata.dataSource.driver.normalizeType(column);
      return `CAST(value->>${index} AS ${type}) AS "${name}"`;
    });
    return `(SELECT ${values.join()} FROM jsonb_array_elements(:rows))`;
  }

  /** The second condition keeps a plan that was made for a small table from walking through all of it. */
  updateFromJsonRows(table: string, columns: Columns): string {
    return `WITH entry AS ${this.jsonRows(columns)}
      UPDATE ${this.table(table)} target SET ${assignmentsFrom('entry', columns)} FROM entry
      WHERE target.id = entry.id AND ${this.isInResult('target.id', 'SELECT id FROM entry')}`;
  }

  jsonPairs(first: string, second: string): string {
    return `json_agg(json_build_array(${first}, ${second}))`;
  }

  position(text: string, part: string): string {
    return `strpos(${text}, ${part})`;
  }

  suffix(text: string, length: string): string {
    return `right(${text}, ${length})`;
  }

  byCodePoint(text: string): string {
    return `(${text} COLLATE "C")`;
  }

  /** With IN, a plan made for a small table may walk through all of it to join the two. */
  isInResult(column: string, subQuery: string): string {
    return `${column} = ANY (ARRAY(${subQuery}))`;
  }

  jsonTexts(): string {
    return '(SELECT value FROM jsonb_array_elements_text(:texts))';
  }

  /** Each key is looked up by itself. Before version 17, a plan may use only the first column of the index. */
  hasKeyAmong([table, one, other]: PairKey, first: number, ids: readonly number[]): Where {
    const row = `SELECT ctid FROM ${this.table(table)} WHERE ${one} = :first AND ${other} = wanted`;
    return [
      this.isInResult('ctid', `SELECT (${row}) FROM unnest(CAST(:ids AS bigint[])) wanted`),
      { first, ids: `{${ids.join()}}` },
    ];
  }

  isAmong(column: string, ids: readonly number[]): Where {
    return [`${column} = ANY (CAST(:ids AS bigint[]))`, { ids: `{${ids.join()}}` }];
  }
}
