import { Fault } from '../common/fault';
import { Database } from './database';
import type { Params, Table } from './engine';
import { ENTITIES } from './entities';
import { requireSqliteFile } from './sqlite/backup';
import type { Entity, Transaction } from './transaction';

const BATCH = 500;

export interface CopyProgress {
  add(rows: number): void;
  finish(): void;
}

/**
 * Copies every table, ids and all, and returns the rows of each. The source is locked against
 * writes meanwhile, and the target gets all of it in one transaction or nothing.
 */
export function copyToPostgres(
  dataDir: string,
  databaseUrl: string,
  progressOf: (table: string) => CopyProgress,
): Promise<Record<string, number>> {
  requireSqliteFile({ dataDir });
  return Database.using({ dataDir, databaseUrl: undefined }, (source) =>
    Database.using({ dataDir, databaseUrl }, async (target) => {
      await source.migrate();
      await target.migrate();
      return source.transaction((from) =>
        target.transaction(async (to) => {
          if ((await to.all('SELECT name FROM installation LIMIT 1')).length > 0) {
            throw new Fault(
              'conflict',
              'The PostgreSQL database has been used by Muster already. Copy into an empty one.',
            );
          }
          const counts: Record<string, number> = {};
          for (const entity of ENTITIES) {
            const table = source.tableOf(entity);
            counts[table.name] = await copyTable(from, to, entity, table, progressOf(table.name));
          }
          await copySequences(from, to, Object.keys(counts));
          return counts;
        }),
      );
    }),
  );
}

async function copyTable(
  from: Transaction,
  to: Transaction,
  entity: Entity,
  { name, columns }: Table,
  progress: CopyProgress,
): Promise<number> {
  const key = columns.filter((column) => column.isPrimary).map((column) => column.name);
  let count = 0;
  let last: Params | undefined;
  do {
    const after = last ? `WHERE (${key.join()}) > (:${key.join(', :')})` : '';
    const rows = await from.all<Params>(
      `SELECT * FROM ${name} ${after} ORDER BY ${key.join()} LIMIT ${BATCH}`,
      last,
    );
    to.insert(entity, rows);
    // Waits for the insert, so that batches do not pile up in memory.
    await to.run('SELECT 1');
    count += rows.length;
    progress.add(rows.length);
    last = rows[BATCH - 1];
  } while (last);
  progress.finish();
  return count;
}

/** From the counters rather than the highest ids, so that a deleted user's id is not used again. */
async function copySequences(
  from: Transaction,
  to: Transaction,
  tables: readonly string[],
): Promise<void> {
  const sequences = await from.all<{ name: string; seq: number }>(
    'SELECT name, seq FROM sqlite_sequence WHERE seq > 0',
  );
  for (const sequence of sequences.filter(({ name }) => tables.includes(name))) {
    await to.all("SELECT setval(pg_get_serial_sequence(:name, 'id'), :seq)", sequence);
  }
}
