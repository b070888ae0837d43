import type { Params, Reader } from '../engine';

/** Reads on one connection run in order, so this bounds how long the last of them waits. */
const MAX_TOGETHER = 16;

type WithConnection = <Result>(work: (connection: Reader) => Promise<Result>) => Promise<Result>;

interface Party {
  readonly statements: { readonly sql: string; readonly params?: Params }[];
  readonly answers: Promise<Promise<unknown[]>[]>;
}

/**
 * Short reads that wait for a connection at the same time share it, and one round trip. Each is
 * still a transaction of its own, which begins after it was asked for and fails alone.
 */
export class SharedReads implements Reader {
  private waiting?: Party;

  constructor(private readonly withConnection: WithConnection) {}

  async all<Row>(sql: string, params?: Params): Promise<Row[]> {
    const { statements, answers } = (this.waiting ??= this.gather());
    const index = statements.push({ sql, params }) - 1;
    if (statements.length === MAX_TOGETHER) this.waiting = undefined;
    return (await answers)[index] as Promise<Row[]>;
  }

  private gather(): Party {
    const statements: Party['statements'] = [];
    const close = (): void => {
      if (this.waiting?.statements === statements) this.waiting = undefined;
    };
    const answers = this.withConnection(async (connection) => {
      close();
      const sent = statements.map(({ sql, params }) => connection.all(sql, params));
      await Promise.allSettled(sent);
      return sent;
    }).finally(close);
    return { statements, answers };
  }
}
