import type { QueryRunner } from 'typeorm';
import { ScanThreads } from './scan-threads';

/** SQLite's default. */
const CHECKPOINT_PAGES = 1000;

/**
 * Commits a transaction that may have filled the write-ahead log. A plain COMMIT would go on to
 * copy all of that into the file. That takes twice as long again, and is done in a thread instead.
 */
export async function commitLong(runner: QueryRunner, path: string): Promise<void> {
  await runner.query('PRAGMA wal_autocheckpoint = 0');
  try {
    await runner.query('COMMIT');
  } finally {
    await runner.query(`PRAGMA wal_autocheckpoint = ${CHECKPOINT_PAGES}`);
  }
  await checkpoint(path);
}

/** The transaction is durable by now, and the next commit makes up for a checkpoint that fails. */
async function checkpoint(path: string): Promise<void> {
  const threads = new ScanThreads(path);
  await threads.all('PRAGMA wal_checkpoint(PASSIVE)', []).catch(() => undefined);
  await threads.close();
}
