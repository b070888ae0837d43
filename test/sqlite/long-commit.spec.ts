import Sqlite from 'better-sqlite3';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataSource } from 'typeorm';
// From the build, since it starts a worker thread on a file of JavaScript.
import { commitLong } from '../../dist/database/sqlite/long-commit';
import { sqliteOptions } from '../../src/database/sqlite/sqlite.options';
import { useProcesses } from '../support/muster';

const processes = useProcesses();

async function openTransaction() {
  const { dir } = await processes.store();
  const path = join(dir, 'long.db');
  const writer = await new DataSource(sqliteOptions(path, 'writer')).initialize();
  processes.defer(() => writer.destroy());
  const runner = writer.createQueryRunner();
  await runner.query('CREATE TABLE notes (note text)');
  await runner.query('PRAGMA wal_checkpoint(TRUNCATE)');
  await runner.query('BEGIN IMMEDIATE');
  await runner.query("INSERT INTO notes VALUES ('kept')");
  return { runner, path };
}

function notesIn(path) {
  const connection = new Sqlite(path);
  const notes = connection.prepare('SELECT note FROM notes').pluck().all();
  connection.close();
  return notes;
}

function notesWithoutLog(path) {
  copyFileSync(path, `${path}.copy`);
  return notesIn(`${path}.copy`);
}

test('a long commit is copied into the file, and later commits checkpoint by themselves again', async () => {
  const { runner, path } = await openTransaction();
  const setting = await runner.query('PRAGMA wal_autocheckpoint');
  await commitLong(runner, path);
  expect(notesWithoutLog(path)).toEqual(['kept']);
  expect(await runner.query('PRAGMA wal_autocheckpoint')).toEqual(setting);
});

test('a checkpoint that fails does not fail the commit', async () => {
  const { runner, path } = await openTransaction();
  await commitLong(runner, `${path}.missing`);
  expect([notesIn(path), notesWithoutLog(path)]).toEqual([['kept'], []]);
});
