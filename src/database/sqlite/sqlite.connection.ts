import type Sqlite from 'better-sqlite3';
import { LRUCache } from 'lru-cache';
import { codeOf } from '../../common/fault';
import {
  type Connection,
  databaseAway,
  databaseBusy,
  type Params,
  scanTooLong,
  STATEMENT_TIMEOUT_MS,
  storageFull,
  type Table,
} from '../engine';

const CACHED_STATEMENTS = 200;
const CACHE_KIB = 8192;

interface Prepared {
  readonly statement: Sqlite.Statement<[object], unknown[]>;
  readonly columns: readonly { name: string; type: string | null }[];
}

/* eslint-disable @typescript-eslint/require-await -- SQLite answers at once; the interface cannot. */

/** One SQLite handle, with its prepared statements. */
export class SqliteConnection implements Connection {
  private readonly prepared = new LRUCache<string, Prepared>({ max: CACHED_STATEMENTS });
  private deadline = 0;

  constructor(readonly handle: Sqlite.Database) {
    handle.pragma(`cache_size = -${CACHE_KIB}`);
    // The driver has no way to interrupt a statement, but a function that it calls can throw.
    handle.function('in_time', () => {
      if (Date.now() > this.deadline) throw scanTooLong();
      return 1;
    });
  }

  async all<Row>(sql: string, params: Params = {}): Promise<Row[]> {
    return this.execute(sql, ({ statement, columns }) =>
      statement.all(bindable(params)).map((values) => toRow(columns, values) as Row),
    );
  }

  async run(sql: string, params: Params = {}): Promise<number> {
    return this.execute(sql, ({ statement }) => statement.run(bindable(params)).changes);
  }

  /** No one else can write meanwhile, and the inserts will move the sequence on. */
  async newIds({ name }: Table, count: number): Promise<number[]> {
    const [last] = await this.all<{ seq: number }>(
      'SELECT seq FROM sqlite_sequence WHERE name = :name',
      { name },
    );
    return Array.from({ length: count }, (_, index) => (last?.seq ?? 0) + index + 1);
  }

  insertMany({ name, columns }: Table, rows: readonly object[]): void {
    const names = columns.map((column) => column.name);
    this.runForEach(`INSERT INTO ${name} (${names.join()}) VALUES (:${names.join(',:')})`, rows);
  }

  updateMany({ name, columns }: Table, rows: readonly object[]): void {
    const assignments = columns
      .filter((column) => column.name !== 'id')
      .map((column) => `${column.name} = :${column.name}`);
    this.runForEach(`UPDATE ${name} SET ${assignments.join()} WHERE id = :id`, rows);
  }

  private runForEach(sql: string, rows: readonly object[]): void {
    this.execute(sql, ({ statement }) => {
      for (const row of rows) statement.run(bindable(row as Params));
    });
  }

  private execute<Result>(sql: string, use: (prepared: Prepared) => Result): Result {
    this.deadline = Date.now() + STATEMENT_TIMEOUT_MS;
    try {
      return use(this.prepared.get(sql) ?? this.prepare(sql));
    } catch (error) {
      throw explain(error);
    }
  }

  private prepare(sql: string): Prepared {
    const statement = this.handle.prepare<[object], unknown[]>(sql);
    const prepared = { statement, columns: statement.reader ? statement.raw().columns() : [] };
    this.prepared.set(sql, prepared);
    return prepared;
  }
}

/** SQLite has neither booleans nor lists. */
function bindable(params: Params): Params {
  let bound = params;
  for (const name in params) {
    const value = params[name];
    if (typeof value === 'boolean') bound = { ...bound, [name]: Number(value) };
    else if (Array.isArray(value)) bound = { ...bound, [name]: JSON.stringify(value) };
  }
  return bound;
}

function toRow(columns: Prepared['columns'], values: unknown[]): object {
  const row: Record<string, unknown> = {};
  let index = 0;
  for (const { name, type } of columns) {
    const value = values[index++];
    row[name] = type === 'boolean' ? value === 1 : value;
  }
  return row;
}

export function explain(error: unknown): unknown {
  const code = codeOf(error);
  if (/^SQLITE_(FULL|IOERR)/.test(code)) return storageFull(error);
  if (/^SQLITE_(BUSY|LOCKED)/.test(code)) return databaseBusy(error);
  if (/^SQLITE_(CANTOPEN|READONLY|NOTADB|CORRUPT)/.test(code)) return databaseAway(error);
  return error;
}
