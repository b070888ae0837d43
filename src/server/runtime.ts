import type { Keyring } from '../config/keyring';
import { createLog, type Log } from '../config/log';
import type { Settings } from '../config/settings';
import { Database } from '../database/database';
import { openKeyring } from '../database/installation';

/** What is opened and checked before Nest starts, so that a bad start ends with one clear line. */
export interface Runtime {
  readonly settings: Settings;
  readonly log: Log;
  readonly database: Database;
  readonly keyring: Keyring;
}

export async function withRuntime<Result>(
  settings: Settings,
  work: (runtime: Runtime) => Promise<Result>,
): Promise<Result> {
  return Database.using(settings, async (database) => {
    await database.migrate();
    const keyring = await openKeyring(database, settings);
    return work({ settings, log: createLog(settings.logLevel), database, keyring });
  });
}
