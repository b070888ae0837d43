import type { WriteContext } from './write-context';

const MAX_ROWS = 32;

export interface Identified {
  readonly id: number;
}

/**
 * The row that a write starts from. Naming it is a promise: the write changes nothing that `read`
 * returns for any other id.
 */
export interface Subject<Row extends Identified = Identified> extends Identified {
  readonly read: (context: WriteContext, ids: readonly number[]) => Promise<Row[]>;
}

/**
 * Reads the subjects of several writes in one statement. It looks no further than the first write
 * that could change one of them, so each write gets what it would have read itself.
 */
export class ReadAhead {
  private readonly rows = new Map<Subject, Identified | undefined>();

  /** `following` are the writes that will run next in this transaction, in order. */
  async rowOf(
    context: WriteContext,
    subject: Subject,
    following: readonly { readonly subject?: Subject }[],
  ): Promise<Identified | undefined> {
    if (this.rows.has(subject)) return this.rows.get(subject);
    const subjects = new Map([[subject.id, subject]]);
    for (const { subject: next } of following) {
      if (next?.read !== subject.read || subjects.has(next.id) || subjects.size === MAX_ROWS) break;
      subjects.set(next.id, next);
    }
    const found = await subject.read(context, [...subjects.keys()]);
    this.rows.clear();
    for (const [id, each] of subjects) this.rows.set(each, found.find((row) => row.id === id));
    return this.rows.get(subject);
  }
}
