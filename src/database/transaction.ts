import type { Connection, Params, Reader, Table } from './engine';

export type Entity<Row extends object = object> = new () => Row;

/**
 * The statements of one transaction. It counts its changes, so a caller can tell if it made any.
 * Writes that return nothing do not wait for the database; if one fails, so does the transaction.
 */
export class Transaction implements Reader {
  /** Rises with each write that changed rows, and with each statement that failed. */
  changes = 0;
  private readonly deferred = new Map<Entity, object[]>();

  constructor(
    private readonly connection: Connection,
    private readonly tableOf: (entity: Entity) => Table,
  ) {}

  /** For reads only: a write that returns a row goes through `returning`. */
  all<Row>(sql: string, params?: Params): Promise<Row[]> {
    return this.connection.all<Row>(sql, params).catch(this.failed);
  }

  async run(sql: string, params?: Params): Promise<number> {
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
    const { name, columns } = this.tableOf(entity);
    this.changes += rows.length;
    this.connection.insertMany(
      { name, columns: columns.filter((column) => column.name in first) },
      rows,
    );
  }

  /** Sets columns of the row with an id. */
  update<Row extends { id: string | number }>(
    entity: Entity<Row>,
    id: Row['id'],
    values: Partial<Row>,
  ): void {
    const { name, columns } = this.tableOf(entity);
    const assignments = columns
      .filter((column) => column.name in values)
      .map((column) => `${column.name} = :${column.name}`);
    if (assignments.length === 0) return;
    this.changes += 1;
    this.connection.send(`UPDATE ${name} SET ${assignments.join()} WHERE id = :id`, {
      id,
      ...values,
    });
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
  }

  /** After a failed statement PostgreSQL accepts nothing but a rollback. */
  private readonly failed = (error: unknown): never => {
    this.changes += 1;
    throw error;
  };
}
