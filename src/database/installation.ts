import { Fault } from '../common/fault';
import { existingSecret, generateSecret } from '../config/data-folder';
import { Keyring } from '../config/keyring';
import type { Settings } from '../config/settings';
import type { Database } from './database';
import type { Reader } from './engine';
import type { InstallationKey } from './entities/installation.entity';
import type { Transaction } from './transaction';

export async function readFact(reader: Reader, name: InstallationKey): Promise<string | undefined> {
  const sql = 'SELECT value FROM installation WHERE name = :name';
  const [row] = await reader.all<{ value: string }>(sql, { name });
  return row?.value;
}

const INSERT = 'INSERT INTO installation (name, value) VALUES (:name, :value) ON CONFLICT (name)';

/** Stores a fact unless it is there. Of instances that start together, one gets `true`. */
export async function claimFact(
  tx: Transaction,
  name: InstallationKey,
  value: string,
): Promise<boolean> {
  return (await tx.run(`${INSERT} DO NOTHING`, { name, value })) === 1;
}

export async function writeFact(
  tx: Transaction,
  name: InstallationKey,
  value: string,
): Promise<void> {
  await tx.run(`${INSERT} DO UPDATE SET value = excluded.value`, { name, value });
}

/** The keys of this installation. The first start ties the database to the secret. */
export async function openKeyring(database: Database, settings: Settings): Promise<Keyring> {
  if ((await readFact(database, 'secret_fingerprint')) === undefined) {
    const { fingerprint } = new Keyring(existingSecret(settings) ?? generateSecret(settings));
    await database.transaction((tx) => claimFact(tx, 'secret_fingerprint', fingerprint));
  }
  return matchingKeyring(database, settings);
}

export async function matchingKeyring(reader: Reader, settings: Settings): Promise<Keyring> {
  const secret = existingSecret(settings);
  const keyring = secret === undefined ? undefined : new Keyring(secret);
  if (keyring && keyring.fingerprint === (await readFact(reader, 'secret_fingerprint')))
    return keyring;
  throw new Fault(
    'invalid',
    'MUSTER_SECRET does not match the database. Set it to the secret of the first start; ' +
      'a generated one is in the file "secret" of that start\'s data folder.',
  );
}
