import { getMetadataArgsStorage } from 'typeorm';
import { ENTITIES } from '../../src/database/entities';
import { cli, useProcesses } from '../support/muster';

const processes = useProcesses();

test('the entities describe exactly the tables that the migrations make', async () => {
  const store = await processes.store();
  await cli(store.env, 'migrate');
  const metadata = getMetadataArgsStorage();
  const described = ENTITIES.flatMap((entity) =>
    metadata
      .filterColumns(entity)
      .map(
        ({ propertyName, options }) =>
          `${metadata.filterTables(entity)[0].name}.${propertyName} ${Boolean(options.nullable)}`,
      ),
  );
  const columns = await store.sql(
    store.url
      ? "SELECT table_name AS parent, column_name AS name, is_nullable = 'YES' AS nullable FROM information_schema.columns WHERE table_schema = 'public'"
      : `SELECT t.name AS parent, c.name, NOT (c."notnull" OR c.pk) AS nullable FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'`,
  );
  const made = columns
    .filter(({ parent }) => !/^(sqlite_|migrations)/.test(parent))
    .map(({ parent, name, nullable }) => `${parent}.${name} ${Boolean(nullable)}`);
  expect(described.sort()).toEqual(made.sort());
});
