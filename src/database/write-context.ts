import { randomUUID } from 'node:crypto';
import type { WorkspaceRow } from './entities/workspace.entity';
import type { Read } from './read-ahead';
import type { Transaction } from './transaction';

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
  /** Reads a subject as it is now; undefined if there is none. */
  readonly read: Read;
}

export type Write<Result> = (context: WriteContext) => Result | Promise<Result>;
