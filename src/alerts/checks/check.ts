import type { EventType } from '../../audit/event-types';
import { matchesType } from '../../audit/event-types';
import { groupBy } from '../../common/collections';
import type { JsonObject } from '../../common/json';
import type { WriteContext } from '../../workspaces/write-context';

/** An audit event, as far as the rules need it. */
export interface Change {
  readonly seq: number;
  readonly time: string;
  readonly type: string;
  readonly targetId: string;
  readonly actorType: string;
  readonly actorId: string;
  /** Only of refusals, of a user's deletion, and of a change of `externalId`. */
  readonly details?: JsonObject;
}

export interface CheckInput {
  /** True if every rule is to run, because time has passed or something has changed that makes no event. */
  readonly isFull: boolean;
  /** The `seq` up to which the events had been checked before. */
  readonly after: number;
  readonly changes: readonly Change[];
  /** True if the changes are older than alerts, so that only what is still wrong counts. */
  readonly isHistory: boolean;
  /** The users who may have changed, and those whom an upgrade has yet to compare. */
  readonly userIds: readonly number[];
  /** Those of them who have to be compared with the other users. */
  readonly comparedIds: readonly number[];
  /** Those of them whom the provider has deactivated although they were inactive. */
  readonly confirmedLeavers: readonly number[];
  readonly lastRequestAt: string | null;
}

/** One look at a workspace, under its lock. It tells the rules what has happened since the last. */
export class Check {
  private readonly byType: Map<string, Change[]>;
  private readonly loaded = new Map<string, Promise<unknown>>();

  constructor(
    readonly context: WriteContext,
    readonly input: CheckInput,
  ) {
    this.byType = groupBy(input.changes, ({ type }) => type);
  }

  /** Whether a rule that depends on these types of event, or families of them, has to run. */
  concerns(...patterns: string[]): boolean {
    const types = [...this.byType.keys()];
    return (
      this.input.isFull ||
      patterns.some((pattern) => types.some((type) => matchesType(pattern, type)))
    );
  }

  /** In order. */
  changesOf(...types: EventType[]): Change[] {
    return types.flatMap((type) => this.byType.get(type) ?? []).sort((a, b) => a.seq - b.seq);
  }

  /** Loads what several rules need for the first that asks. */
  once<Result>(name: string, load: () => Promise<Result>): Promise<Result> {
    const result = this.loaded.get(name) ?? load();
    this.loaded.set(name, result);
    return result as Promise<Result>;
  }
}
