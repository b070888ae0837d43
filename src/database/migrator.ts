import { MigrationExecutor, type QueryRunner } from 'typeorm';
import { Fault } from '../common/fault';
import { MIGRATIONS } from './migrations';

/** Runs the pending migrations in the runner's transaction, and returns their names. */
export async function migrate(runner: QueryRunner): Promise<string[]> {
  const executor = new MigrationExecutor(runner.dataSource, runner);
  executor.transaction = 'none';
  requireKnownMigrations((await executor.getExecutedMigrations()).map(({ name }) => name));
  return (await executor.executePendingMigrations()).map(({ name }) => name);
}

export function requireKnownMigrations(applied: readonly string[]): void {
  const unknown = applied.find((name) => !MIGRATIONS.some((migration) => migration.name === name));
  if (unknown === undefined) return;
  throw new Fault(
    'conflict',
    `The data was written by a newer release of Muster (it has the migration ${unknown}). ` +
      'Upgrade Muster, or restore a backup that this release made.',
  );
}
