import { randomUUID } from 'node:crypto';
import { timeFromNow } from '../common/instant';
import type { Dialect } from './dialect';
import { WorkspaceRow } from './entities/workspace.entity';
import type { Transaction } from './transaction';
import { workspaceById } from './workspace.queries';

export interface Party {
  readonly type: string;
  readonly id: string;
}

/** Who asks for a change. */
export interface Origin {
  readonly actor: Party;
  readonly requestId: string;
  readonly clientAddress?: string;
}

/** For a change that no HTTP request asked for. */
export function localOrigin(type: 'cli' | 'system'): Origin {
  return { actor: { type, id: type }, requestId: randomUUID() };
}

export interface Caller extends Origin {
  readonly workspaceId: number;
}

/** What every write takes. To have one is to hold the workspace's lock. */
export interface WriteContext {
  readonly tx: Transaction;
  /** The locked row. Changes to it are stored if the write succeeds, and forgotten if it fails. */
  readonly workspace: WorkspaceRow;
  readonly origin: Origin;
  /** The time of the change: never before the workspace's last one, whatever the clocks say. */
  readonly now: string;
}

/** `row` is for a write that has named its subject, and is undefined if that does not exist. */
export type Write<Result, Row = never> = (context: WriteContext, row?: Row) => Result | Promise<Result>;

/** A workspace's row while a transaction holds its lock. */
export class LockedWorkspace {
  private current: WorkspaceRow;

  static async take(tx: Transaction, dialect: Dialect, id: number): Promise<LockedWorkspace> {
    return new LockedWorkspace(tx, await workspaceById(tx, id, dialect.lockRows));
  }

  private constructor(
    private readonly tx: Transaction,
    private readonly stored: WorkspaceRow,
  ) {
    this.current = stored;
  }

  async apply<Result>(origin: Origin, write: Write<Result>): Promise<Result> {
    const workspace: WorkspaceRow = { ...this.current };
    const clock = timeFromNow();
    const now = clock > workspace.audit_time ? clock : workspace.audit_time;
    const result = await write({ tx: this.tx, workspace, origin, now });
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
