import { isDeepStrictEqual } from 'node:util';
import { unique } from '../../common/collections';
import { WorkspaceSettings } from '../../workspaces/workspace.entity';
import { ANY_REQUEST, Failure } from './failure.entity';
import type { Success } from './mending';
import { afterSuccess } from './mending';

/** The failures that a list of outcomes works on, as the outcomes so far have left them. */
export class FailureSet {
  private readonly byKey = new Map<string, Failure>();
  /** The keys of the failures that have each subject, or digest of a name. */
  private readonly keysByText = new Map<string, Set<string>>();
  private readonly changedKeys = new Set<string>();

  constructor(stored: readonly Failure[]) {
    for (const failure of stored) this.index(failure);
  }

  get changed(): Failure[] {
    return [...this.changedKeys].flatMap((key) => this.byKey.get(key) ?? []);
  }

  has({ key }: Failure): boolean {
    return this.byKey.has(key);
  }

  /** A repeat counts as the cause happening anew, so it undoes a dismissal. */
  addFailure(failure: Failure): void {
    const earlier = this.byKey.get(failure.key);
    const isOpen = earlier && !earlier.isMended;
    this.index({
      ...failure,
      requests: (earlier?.requests ?? 0) + 1,
      openSince: isOpen ? earlier.openSince : failure.openSince,
    });
    this.changedKeys.add(failure.key);
  }

  addSuccess(success: Success, settings: WorkspaceSettings, now: string): void {
    for (const key of unique(
      textsOf(success).flatMap((text) => [...(this.keysByText.get(text) ?? [])]),
    )) {
      const failure = this.byKey.get(key);
      // Successes are stored a moment late, so another instance may have stored a later failure by now.
      if (!failure || failure.isMended || (failure.time > success.time && failure.time <= now))
        continue;
      const after = afterSuccess(failure, success, settings);
      if (isDeepStrictEqual({ ...after }, { ...failure })) continue;
      this.byKey.set(key, after);
      this.changedKeys.add(key);
    }
  }

  private index(failure: Failure): void {
    this.byKey.set(failure.key, failure);
    for (const text of [failure.subject, failure.nameDigest, failure.externalIdDigest])
      if (text)
        this.keysByText.set(
          text,
          (this.keysByText.get(text) ?? new Set<string>()).add(failure.key),
        );
  }
}

/** What the failures that a success may fix are found by. */
export function textsOf({ subject, nameDigest, externalIdDigest }: Success): string[] {
  return [ANY_REQUEST, subject, nameDigest, externalIdDigest].filter((text) => text !== null);
}
