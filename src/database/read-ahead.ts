import type { Transaction } from './transaction';

const MAX_KEYS = 32;

/** Something that a write reads by a key, in a way that can serve many writes at once. */
export interface Subject<Value = unknown> {
  readonly key: string;
  /** The same function for all subjects of a kind. */
  readonly readAll: (
    tx: Transaction,
    workspaceId: number,
    keys: readonly string[],
  ) => Promise<Map<string, Value>>;
}

export type Read = <Value>(subject: Subject<Value>) => Promise<Value | undefined>;

/** A write that waits for its turn, with the subject that it will read first, if it has named one. */
export interface Waiting {
  readonly subject?: Subject;
}

/**
 * Reads the subjects of several writes of one transaction in one statement. It looks no further than
 * the first write that could change one of them, so each gets what it would have read by itself.
 */
export class ReadAhead {
  private readonly values = new Map<Subject, unknown>();

  constructor(
    private readonly tx: Transaction,
    private readonly workspaceId: number,
  ) {}

  /** `writes` are the ones that run next, in order. Does nothing if the first is provided for. */
  async load(writes: readonly Waiting[]): Promise<void> {
    const first = writes[0]?.subject;
    if (!first || this.values.has(first)) return;
    const subjects = new Map<string, Subject>();
    for (const { subject } of writes.slice(0, MAX_KEYS)) {
      if (subject?.readAll !== first.readAll || subjects.has(subject.key)) break;
      subjects.set(subject.key, subject);
    }
    const found = await first.readAll(this.tx, this.workspaceId, [...subjects.keys()]);
    this.values.clear();
    for (const [key, subject] of subjects) this.values.set(subject, found.get(key));
  }

  /** For the write whose turn it is. Only its first read can be the one that was made ahead. */
  readerFor(named?: Subject): Read {
    let ready = named && this.values.has(named) ? named : undefined;
    return async <Value>({ key, readAll }: Subject<Value>) => {
      const loaded = ready;
      ready = undefined;
      if (loaded?.readAll === readAll && loaded.key === key)
        return this.values.get(loaded) as Value | undefined;
      return (await readAll(this.tx, this.workspaceId, [key])).get(key);
    };
  }
}
