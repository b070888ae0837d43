import type { Connection, Params, Reader, Table } from './engine';

export type Entity<Row extends object = object> = new () => Row;

const MAX_HELD_ROWS = 500;

/** Rows that follow each other and can be written by one statement. */
interface Held {
  readonly method: 'insertMany' | 'updateMany';
  readonly table: Table;
  /** The method, the entity and the columns, as one text. */
  readonly shape: string;
  readonly rows: object[];
}

/**
 * The statements of one transaction. It counts its changes, so a caller can tell if it made any.
 * Writes that return nothing do not wait for the database; if one fails, so does the transaction.
 */
export class Transaction implements Reader {
  /** Rises with each write that changed rows, and with each statement that failed. */
  changes = 0;
  private held?: Held;
  private readonly deferred = new Map<Entity, object[]>();

  constructor(
    private readonly connection: Connection,
    private readonly tableOf: (entity: Entity) => Table,
  ) {}

  /** For reads only: a write that returns a row goes through `returning`. */
  all<Row>(sql: string, params?: Params): Promise<Row[]> {
    return this.inOrder(() => this.connection.all<Row>(sql, params));
  }

  async run(sql: string, params?: Params): Promise<number> {
    const changed = await this.inOrder(() => this.connection.run(sql, params));
    this.changes += changed;
    return changed;
  }

  async returning<Row>(sql: string, params: Params): Promise<Row[]> {
    const rows = await this.all<Row>(sql, params);
    this.changes += rows.length;
    return rows;
  }

  /** Ids that no row has had, in rising order. They are good until the next call for the entity. */
  newIds(entity: Entity, count: number): Promise<number[]> {
    return this.inOrder(() => this.connection.newIds(this.tableOf(entity), count));
  }

  /** Inserts rows that all have the same columns; the others take their defaults. */
  insert<Row extends object>(entity: Entity<Row>, rows: readonly Partial<Row>[]): void {
    this.changes += rows.length;
    this.hold('insertMany', entity, rows);
  }

  /** Sets columns of the row with an id. */
  update<Row extends { id: string | number }>(
    entity: Entity<Row>,
    id: Row['id'],
    values: Partial<Row>,
  ): void {
    if (Object.keys(values).length === 0) return;
    this.changes += 1;
    // One statement cannot change a row twice.
    if (this.held?.rows.some((row) => (row as Row).id === id)) this.sendHeld();
    this.hold('updateMany', entity, [{ id, ...values }]);
  }

  /** Keeps a row for one insert with its like. Statements do not see it before `flush`. */
  insertLater<Row extends object>(entity: Entity<Row>, row: Row): void {
    this.changes += 1;
    const rows = this.deferred.get(entity);
    if (rows) rows.push(row);
    else this.deferred.set(entity, [row]);
  }

  flush(): void {
    for (const [entity, rows] of this.deferred) {
      this.deferred.delete(entity);
      this.insert(entity, rows);
    }
    this.sendHeld();
  }

  private hold(method: Held['method'], entity: Entity, rows: readonly object[]): void {
    const [first] = rows;
    if (!first) return;
    const shape = `${method} ${entity.name} ${Object.keys(first).join()}`;
    if (this.held?.shape !== shape) {
      this.sendHeld();
      const { name, columns } = this.tableOf(entity);
      const table = { name, columns: columns.filter((column) => column.name in first) };
      this.held = { method, table, shape, rows: [] };
    }
    for (const row of rows) this.held.rows.push(row);
    if (this.held.rows.length >= MAX_HELD_ROWS) this.sendHeld();
  }

  private sendHeld(): void {
    const { held } = this;
    this.held = undefined;
    try {
      if (held) this.connection[held.method](held.table, held.rows);
    } catch (error) {
      this.failed(error);
    }
  }

  private async inOrder<Result>(statement: () => Promise<Result>): Promise<Result> {
    this.sendHeld();
    return statement().catch(this.failed);
  }

  /** After a failure only a rollback is right: the rows may be those of an earlier write. */
  private readonly failed = (error: unknown): never => {
    this.changes += 1;
    throw error;
  };
}
