import Sqlite from 'better-sqlite3';
import { SQLITE_DIALECT } from '../../src/database/dialect';
import { SqliteConnection } from '../../src/database/sqlite/sqlite.connection';

test('SQLite stops a statement that runs past the time limit', async () => {
  const connection = new SqliteConnection(new Sqlite(':memory:'));
  const counting = `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < :last AND ${SQLITE_DIALECT.inTime}) SELECT MAX(i) AS last FROM n`;
  let now = 0;
  const clock = jest.spyOn(Date, 'now').mockImplementation(() => (now += 1000));
  expect(await connection.all(counting, { last: 5 })).toEqual([{ last: 5 }]);
  await expect(connection.all(counting, { last: 50 })).rejects.toMatchObject({
    kind: 'too-costly',
  });
  clock.mockRestore();
  connection.handle.close();
});
