import type { Connection, Params, Reader, Table } from './engine';

export type Entity<Row extends object = object> = new () => Row;

/** Updates that follow each other and set the same columns, of different rows. */
interface Updates {
  readonly entity: Entity;
  readonly columns: string;
  readonly rows: Map<string | number, object>;
}

/**
 * The statements of one transaction. It counts its changes, so a caller can tell if it made any.
 * Writes that return nothing do not wait for the database; if one fails, so does the transaction.
 */
export class Transaction implements Reader {
  /** Rises with each write that changed rows, and with each statement that failed. */
  changes = 0;
  private readonly deferred = new Map<Entity, object[]>();
  private updates?: Updates;

  constructor(
    private readonly connection: Connection,
    private readonly tableOf: (entity: Entity) => Table,
  ) {}

  /** For reads only: a write that returns a row goes through `returning`. */
  async all<Row>(sql: string, params?: Params): Promise<Row[]> {
    this.sendUpdates();
    return this.connection.all<Row>(sql, params).catch(this.failed);
  }

  async run(sql: string, params?: Params): Promise<number> {
    this.sendUpdates();
    const changed = await this.connection.run(sql, params).catch(this.failed);
    this.changes += changed;
    return changed;
  }

  async returning<Row>(sql: string, params: Params): Promise<Row[]> {
    const rows = await this.all<Row>(sql, params);
    this.changes += rows.length;
    return rows;
  }

  /** Inserts rows that all have the same columns; the others take their defaults. */
  insert<Row extends object>(entity: Entity<Row>, rows: readonly Partial<Row>[]): void {
    const [first] = rows;
    if (!first) return;
    this.sendUpdates();
    this.changes += rows.length;
    this.connection.insertMany(this.tableWith(entity, first), rows);
  }

  /** Sets columns of the row with an id. Later statements see it. */
  update<Row extends { id: string | number }>(
    entity: Entity<Row>,
    id: Row['id'],
    values: Partial<Row>,
  ): void {
    const columns = Object.keys(values).join();
    if (columns === '') return;
    this.changes += 1;
    const { updates } = this;
    if (updates?.entity !== entity || updates.columns !== columns || updates.rows.has(id)) this.sendUpdates();
    (this.updates ??= { entity, columns, rows: new Map() }).rows.set(id, { id, ...values });
  }

  /** Keeps a row for one insert with its like. Statements do not see it before `flush`. */
  insertLater<Row extends object>(entity: Entity<Row>, row: Row): void {
    this.changes += 1;
    const rows = this.deferred.get(entity);
    if (rows) rows.push(row);
    else this.deferred.set(entity, [row]);
  }

  flush(): void {
    this.sendUpdates();
    for (const [entity, rows] of this.deferred) {
      this.deferred.delete(entity);
      this.insert(entity, rows);
    }
  }

  private sendUpdates(): void {
    if (!this.updates) return;
    const { entity } = this.updates;
    const rows = [...this.updates.rows.values()];
    this.updates = undefined;
    try {
      this.connection.updateMany(this.tableWith(entity, rows[0] ?? {}), rows);
    } catch (error) {
      this.failed(error);
    }
  }

  /** An entity's table, with only the columns that a row has. */
  private tableWith(entity: Entity, row: object): Table {
    const { name, columns } = this.tableOf(entity);
    return { name, columns: columns.filter((column) => column.name in row) };
  }

  /** After a failed statement PostgreSQL accepts nothing but a rollback. */
  private readonly failed = (error: unknown): never => {
    this.changes += 1;
    throw error;
  };
}
