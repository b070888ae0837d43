import type { DataSourceOptions } from 'typeorm';
import { sqlitePath } from '../config/data-folder';
import type { Settings } from '../config/settings';
import { LOCK_TIMEOUT_MS, STATEMENT_TIMEOUT_MS } from './engine';
import { ENTITIES } from './entities';
import { MIGRATIONS } from './migrations';

export type DatabaseLocation = Pick<Settings, 'databaseUrl' | 'dataDir'>;

const POOL_SIZE = 12;
const CONNECT_TIMEOUT_MS = 3000;

export function dataSourceOptions(location: DatabaseLocation): DataSourceOptions {
  const schema = { entities: ENTITIES, migrations: MIGRATIONS, synchronize: false };
  if (location.databaseUrl === undefined) {
    return { ...schema, type: 'better-sqlite3', database: sqlitePath(location) };
  }
  return {
    ...schema,
    type: 'postgres',
    url: location.databaseUrl,
    applicationName: 'muster',
    poolSize: POOL_SIZE,
    connectTimeoutMS: CONNECT_TIMEOUT_MS,
    installExtensions: false,
    // The pool drops an idle connection that breaks; the next statement reports the outage.
    poolErrorHandler: () => undefined,
    extra: {
      keepAlive: true,
      pipeline: true,
      statement_timeout: STATEMENT_TIMEOUT_MS,
      lock_timeout: LOCK_TIMEOUT_MS,
      // Frees the workspace that a frozen instance has locked.
      idle_in_transaction_session_timeout: 3 * STATEMENT_TIMEOUT_MS,
      // Planning a look-up costs more than running it, so a prepared statement keeps one plan. That
      // plan must use an index even if it was made before a first sync filled the table.
      options: '-c plan_cache_mode=force_generic_plan -c enable_seqscan=off -c jit=off',
    },
  };
}
