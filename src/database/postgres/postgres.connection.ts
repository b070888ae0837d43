import { DatabaseError, type PoolClient, type QueryResult } from 'pg';
import {
  type Connection,
  databaseAway,
  databaseBusy,
  type Params,
  storageFull,
  type Table,
} from '../engine';
import type { Compiled, StatementCache } from './statement-cache';

export const QUERY_CANCELED = '57014';

/** Rows as a table in one statement, whatever their number: each column travels as an array. */
function unnested(
  { columns }: Table,
  rows: readonly object[],
): { names: string[]; source: string; params: Params } {
  const names = columns.map(({ name }) => name);
  const arrays = columns.map(({ name, type }) => `CAST(:${name} AS ${type}[])`);
  const values = names.map((name) => [name, rows.map((row) => (row as Params)[name])]);
  return {
    names,
    source: `unnest(${arrays.join()})`,
    params: Object.fromEntries(values) as Params,
  };
}

/** A client taken from the pool. Statements are pipelined: several can share a round trip. */
export class PostgresConnection implements Connection {
  /** Set once the client is unfit to return to the pool. */
  private broken = false;
  private readonly unanswered: Promise<unknown>[] = [];
  private readonly onError = (): void => {
    this.broken = true;
  };

  constructor(
    private readonly client: PoolClient,
    private readonly statements: StatementCache,
  ) {
    client.on('error', this.onError);
  }

  /** Goes in one packet with the first statement. */
  begin(): void {
    this.holdPacket();
    // Stated, because a writer must see what the one before it committed while it waited.
    this.send('BEGIN ISOLATION LEVEL READ COMMITTED');
  }

  async all<Row>(sql: string, params: Params = {}, prepare = true): Promise<Row[]> {
    return (await this.execute(sql, params, prepare)).rows as Row[];
  }

  async run(sql: string, params: Params = {}): Promise<number> {
    return (await this.execute(sql, params, true)).rowCount ?? 0;
  }

  async newIds({ name }: Table, count: number): Promise<number[]> {
    const rows = await this.all<{ id: number }>(
      `SELECT nextval(pg_get_serial_sequence('${name}', 'id')) AS id FROM generate_series(1, :count)`,
      { count },
    );
    return rows.map(({ id }) => id);
  }

  insertMany(table: Table, rows: readonly object[]): void {
    const { names, source, params } = unnested(table, rows);
    this.send(`INSERT INTO ${table.name} (${names.join()}) SELECT * FROM ${source}`, params);
  }

  updateMany(table: Table, rows: readonly object[]): void {
    const { names, source, params } = unnested(table, rows);
    const assignments = names.filter((name) => name !== 'id').map((name) => `${name} = v.${name}`);
    // With the join alone, a plan made while the table was small would read all of it.
    this.send(
      `UPDATE ${table.name} t SET ${assignments.join()} FROM ${source} v (${names.join()})
       WHERE t.id = v.id AND t.id = ANY (:id)`,
      params,
    );
  }

  /** Closing the connection rolls back too, where the server cannot be asked to. */
  async rollBack(): Promise<void> {
    if (!this.broken) await this.run('ROLLBACK').catch(this.onError);
  }

  release(): void {
    // A broken client may report more errors, and an error that nothing hears ends the process.
    if (!this.broken) this.client.off('error', this.onError);
    this.client.release(this.broken);
  }

  /** Starts the server on a statement at once. A failure shows at the next one that waits. */
  private send(sql: string, params: Params = {}): void {
    const answer = this.query(sql, params, true);
    // `execute` reports it; until then it must not count as unhandled.
    answer.catch(() => undefined);
    this.unanswered.push(answer);
  }

  /** Fails if any statement sent before it has. A COMMIT alone would not: it rolls back in silence. */
  private async execute(sql: string, params: Params, prepare: boolean): Promise<QueryResult> {
    this.holdPacket();
    const answer = this.query(sql, params, prepare);
    if (this.unanswered.length > 0) await Promise.all([...this.unanswered.splice(0), answer]);
    return answer;
  }

  /** Holds back what is sent until the code now running has issued its last statement. */
  private holdPacket(): void {
    const { stream } = this.client.connection;
    if (stream.writableCorked) return;
    stream.cork();
    process.nextTick(() => {
      stream.uncork();
    });
  }

  private async query(sql: string, params: Params, prepare: boolean): Promise<QueryResult> {
    const statement = this.statements.get(sql, prepare);
    const values = statement.parameters.map((parameter) => params[parameter]);
    try {
      // The driver copies an object's own properties, slowly, and keeps its prototype.
      return await this.client.query(Object.create(statement) as Compiled, values);
    } catch (error) {
      const code = error instanceof DatabaseError ? (error.code ?? '') : undefined;
      if (code === '53100') throw storageFull(error);
      // A statement or lock timeout, a deadlock, or a serialisation failure.
      if (code === QUERY_CANCELED || /^(55P03|40)/.test(code ?? '')) throw databaseBusy(error);
      // Anything but a lost connection, a lack of resources, a shutdown or a standby is a bug.
      if (code !== undefined && !/^(08|53|57|58|25006|25P03)/.test(code)) throw error;
      this.broken = true;
      throw databaseAway(error);
    }
  }
}
