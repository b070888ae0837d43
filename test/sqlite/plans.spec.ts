import { Database } from '../../src/database/database';
import { Finder } from '../../src/query/finder.service';
import { SelectBuilder } from '../../src/query/select.builder';
import { USER } from '../../src/schema/user.schema';
import { parseFilter } from '../../src/scim/filter/filter.parser';
import { resolveFilter } from '../../src/scim/filter/filter.resolver';
import { UsersReader } from '../../src/users/users.reader';
import { VacanciesRepository } from '../../src/users/vacancies.repository';
import { useProcesses } from '../support/muster';

const processes = useProcesses();

test.each([
  ['title pr', /SEARCH r USING INDEX users_by_id \(workspace_id=\?\)/],
  ['id eq "3" and manager eq "7"', /SEARCH r USING INTEGER PRIMARY KEY \(rowid=\?\)/],
  [
    'userName eq "a"',
    /SEARCH r USING INDEX users_by_name \(workspace_id=\? AND user_name_key=\?\)/,
  ],
  [
    'externalId eq "a"',
    /SEARCH r USING INDEX users_by_external_id \(external_id_key=\? AND workspace_id=\?\)/,
  ],
  [
    'emails[type eq "work"].value eq "a"',
    /SEARCH r USING .*id=\?\).*SEARCH a USING PRIMARY KEY \(workspace_id=\? AND value_key=\?\)/,
  ],
])('%s is answered by index', async (filter, plan) => {
  const { dataDir } = await processes.store();
  await Database.using({ dataDir }, async (database) => {
    await database.migrate();
    const reads = [];
    const explain = database.all.bind(database);
    database.all = database.scan = async (...args) => (reads.push(args.slice(-2)), []);
    const users = new UsersReader(database, new Finder(database, new SelectBuilder(database)));
    await users.find(1, {
      condition: resolveFilter(USER, parseFilter(filter)),
      window: { offset: 0, limit: 100 },
    });
    const [[sql, params]] = reads;
    const steps = await explain(`EXPLAIN QUERY PLAN ${sql}`, params);
    expect(steps.map(({ detail }) => detail).join('; ')).toMatch(plan);
  });
});

test.each([
  [
    'users',
    (database) => new UsersReader(database).subject('3'),
    /SEARCH r USING INTEGER PRIMARY KEY/,
  ],
  [
    'names',
    (database) => new VacanciesRepository(database).subject('a'),
    /SEARCH users USING .*users_by_name \(workspace_id=\? AND user_name_key=\?\)/,
  ],
])("a batch's %s are read by index", async (_, subjectIn, plan) => {
  const { dataDir } = await processes.store();
  await Database.using({ dataDir }, async (database) => {
    await database.migrate();
    const steps = [];
    const all = async (sql, params) => (
      steps.push(...(await database.all(`EXPLAIN QUERY PLAN ${sql}`, params))),
      []
    );
    const { key, readAll } = subjectIn(database);
    await readAll({ all }, 1, [key]);
    expect(steps.map(({ detail }) => detail).join('; ')).toMatch(plan);
  });
});
