import { timeFromNow } from '../common/instant';
import type { Dialect } from './dialect';
import { WorkspaceRow } from './entities/workspace.entity';
import { ReadAhead, type Subject, type Waiting } from './read-ahead';
import type { Transaction } from './transaction';
import { workspaceById } from './workspace.queries';
import type { Origin, Write } from './write-context';

/** A workspace's row while a transaction holds its lock. */
export class LockedWorkspace {
  private current: WorkspaceRow;

  /** `waiting` are the writes that will be applied first, in order. */
  static async take(
    tx: Transaction,
    dialect: Dialect,
    id: number,
    waiting: readonly Waiting[] = [],
  ): Promise<LockedWorkspace> {
    const ahead = new ReadAhead(tx, id);
    // Both go in one round trip. They run in this order, so the second reads under the lock.
    const locked = workspaceById(tx, id, dialect.lockRows);
    const loaded = ahead.load(waiting);
    await Promise.allSettled([locked, loaded]);
    const stored = await locked;
    await loaded;
    return new LockedWorkspace(tx, stored, ahead);
  }

  private constructor(
    private readonly tx: Transaction,
    private readonly stored: WorkspaceRow,
    readonly ahead: ReadAhead,
  ) {
    this.current = stored;
  }

  async apply<Result>(origin: Origin, write: Write<Result>, subject?: Subject): Promise<Result> {
    const workspace: WorkspaceRow = { ...this.current };
    const clock = timeFromNow();
    const now = clock > workspace.audit_time ? clock : workspace.audit_time;
    const read = this.ahead.readerFor(subject);
    const result = await write({ tx: this.tx, workspace, origin, now, read });
    this.current = workspace;
    return result;
  }

  save(): void {
    const columns = Object.keys(this.stored) as (keyof WorkspaceRow)[];
    const changed = columns.filter((column) => this.current[column] !== this.stored[column]);
    const values = Object.fromEntries(changed.map((column) => [column, this.current[column]]));
    this.tx.update(WorkspaceRow, this.stored.id, values);
  }
}
