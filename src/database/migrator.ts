import { type DataSource, type EntityManager, MigrationExecutor } from 'typeorm';
import { Fault, TemporaryFault } from '../common/fault';
import { dialectOf, inTransaction } from './data-source';
import type { Dialect } from './dialect';
import { MIGRATIONS } from './migrations/index';

/** A migration whose name begins so leaves the schema fit for the release before it. */
const ADDITIVE = 'Additive';

const KNOWN_NAMES = MIGRATIONS.map(({ name }) => `'${name}'`).join();

/** Runs the pending migrations, all or none and in one process at a time. Returns their names. */
export function migrate(writer: DataSource): Promise<string[]> {
  const dialect = dialectOf(writer.options);
  return inTransaction(writer, (_, runner) =>
    dialect.migrating(runner, async () => {
      const executor = new MigrationExecutor(writer, runner);
      executor.transaction = 'none';
      const applied = (await executor.getExecutedMigrations()).map(({ name }) => name);
      requireKnownMigrations(applied);
      if (MIGRATIONS.every(({ name }) => applied.includes(name))) return [];
      if (applied.length > 0) await dialect.lockMigrations(runner);
      return (await executor.executePendingMigrations()).map(({ name }) => name);
    }),
  );
}

export function requireKnownMigrations(applied: readonly string[]): void {
  const unknown = applied.find(isTooNew);
  if (unknown === undefined) return;
  throw new Fault(
    'conflict',
    `The data was written by a newer release of Muster (it has the migration ${unknown}). ` +
      'Upgrade Muster, or restore a backup that this release made.',
  );
}

/** For a running instance. In a transaction, it also keeps migrations off until that has ended. */
export async function requireKnownSchema(manager: EntityManager, dialect: Dialect): Promise<void> {
  const unknown = await manager.query<{ name: string }[]>(
    `SELECT name FROM ${dialect.table('migrations')} WHERE name NOT IN (${KNOWN_NAMES})`,
    [],
  );
  if (unknown.some(({ name }) => isTooNew(name)))
    throw new TemporaryFault(
      'unavailable',
      'A newer release has migrated the database. Upgrade this instance.',
      5,
    );
}

function isTooNew(name: string): boolean {
  return !name.startsWith(ADDITIVE) && !MIGRATIONS.some((migration) => migration.name === name);
}
