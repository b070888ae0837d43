import {
  type CustomTypesConfig,
  DatabaseError,
  type PoolClient,
  type QueryResult,
  types,
} from 'pg';
import { LRUCache } from 'lru-cache';
import {
  type Connection,
  databaseAway,
  databaseBusy,
  type Params,
  STATEMENT_TIMEOUT_MS,
  storageFull,
  type Table,
} from '../engine';

/** Quoted text, which is skipped, or a `:name` placeholder. */
const PLACEHOLDER = /'[^']*'|:(\w+)/g;
/** The server keeps a named statement for as long as the connection lives. */
const MAX_NAMED_STATEMENTS = 300;
/** For a server that has vanished without closing the connection. */
const ANSWER_TIMEOUT_MS = STATEMENT_TIMEOUT_MS + 2000;
export const QUERY_CANCELED = '57014';

const { INT8, JSON: JSON_TYPE, JSONB } = types.builtins;

/** Gives rows the types that they have from SQLite: numbers for integers, text for JSON. */
const ROW_TYPES: CustomTypesConfig = {
  getTypeParser: (type): unknown => {
    if (type === INT8) return Number;
    return type === JSON_TYPE || type === JSONB ? String : types.getTypeParser(type);
  },
};

interface Compiled {
  readonly text: string;
  readonly parameters: readonly string[];
  name?: string;
}

/** Turns `:name` into `$1`, and names statements so that the server parses and plans them once. */
export class StatementCache {
  private readonly named = new Map<string, Compiled>();
  private readonly others = new LRUCache<string, Compiled>({ max: 100 });

  get(sql: string, prepare: boolean): Compiled {
    const known = this.named.get(sql) ?? this.others.get(sql);
    if (known) return known;
    const compiled = compile(sql);
    if (prepare && this.named.size < MAX_NAMED_STATEMENTS) {
      compiled.name = `muster_${this.named.size}`;
      this.named.set(sql, compiled);
    } else {
      this.others.set(sql, compiled);
    }
    return compiled;
  }
}

function compile(sql: string): Compiled {
  const parameters: string[] = [];
  const text = sql.replace(PLACEHOLDER, (match, name?: string) => {
    if (name === undefined) return match;
    return `$${parameters.indexOf(name) + 1 || parameters.push(name)}`;
  });
  return { text, parameters };
}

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

  async all<Row>(sql: string, params: Params = {}, prepare = true): Promise<Row[]> {
    return (await this.execute(sql, params, prepare)).rows as Row[];
  }

  async run(sql: string, params: Params = {}): Promise<number> {
    return (await this.execute(sql, params, true)).rowCount ?? 0;
  }

  /** Like `run`, but a failure shows at the next statement that waits. */
  send(sql: string, params: Params = {}): void {
    const answer = this.query(sql, params, true);
    // `execute` reports it; until then it must not count as unhandled.
    answer.catch(() => undefined);
    this.unanswered.push(answer);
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

  /** Fails if any statement sent before it has. A COMMIT alone would not: it rolls back in silence. */
  private async execute(sql: string, params: Params, prepare: boolean): Promise<QueryResult> {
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
    const { name, text, parameters } = this.statements.get(sql, prepare);
    const values = parameters.map((parameter) => params[parameter]);
    const query = { name, text, values, types: ROW_TYPES, query_timeout: ANSWER_TIMEOUT_MS };
    this.holdPacket();
    try {
      return await this.client.query(query);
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
