import { ok, scimError } from '../support/client';
import { useMuster } from '../support/muster';
import { idsOf, person, times } from '../support/workspace';

const t = useMuster();

test.each([
  {},
  { sortBy: 'title' },
  { sortBy: 'title', sortOrder: 'descending' },
  { sortBy: 'userName', filter: 'active eq true' },
])('a walk by %j neither skips nor repeats while others come and go', async (query) => {
  const titled = (n) => person({ title: [undefined, 'a', 'b'][n % 3] });
  const stayers = await t.ws.createUsers(times(40, titled));
  const seen = [];
  for (let cursor = '', round = 0; cursor !== undefined; round++) {
    const page = await t.ws.list({ ...query, cursor, count: 6 });
    seen.push(...idsOf(page));
    cursor = page.nextCursor;
    // The very row that the cursor points at goes.
    await ok(t.ws.scim.delete(`/Users/${seen.at(-1)}`));
    await t.ws.createUsers([titled(round), titled(round + 1)]);
  }
  expect(new Set(seen).size).toBe(seen.length);
  expect(seen).toEqual(expect.arrayContaining(stayers));
});

test('pages have the total and no startIndex, and the last has no nextCursor', async () => {
  await t.ws.createUsers(times(4, () => person()));
  const first = await ok(t.ws.scim.get('/Users?cursor&count=2'));
  expect(first).toEqual({
    schemas: first.schemas,
    totalResults: 4,
    itemsPerPage: 2,
    nextCursor: expect.stringMatching(/^[\w-]+$/),
    Resources: expect.any(Array),
  });
  const last = await ok(t.ws.scim.post('/Users/.search', { cursor: first.nextCursor, count: 2 }));
  expect([last.totalResults, last.itemsPerPage, last.nextCursor]).toEqual([4, 2, undefined]);
  expect((await t.ws.list({ count: 2 })).nextCursor).toBeUndefined();
});

test('a cursor is bound to its workspace, query and count', async () => {
  await t.ws.createUsers(times(3, () => person()));
  const query = { filter: 'userName pr', sortBy: 'userName', count: 1 };
  const { nextCursor: cursor } = await t.ws.list({ ...query, cursor: '' });
  const next = (changes, ws = t.ws) => ws.scim.get('/Users', { ...query, cursor, ...changes });

  expect((await next({ filter: 'userName  PR' })).status).toBe(200);
  for (const changes of [
    { filter: 'id pr' },
    { sortBy: 'title' },
    { sortOrder: 'descending' },
    { cursor: cursor.slice(1) },
    { cursor: 'x' },
  ]) {
    expect(await next(changes)).toMatchObject(scimError(400, 'invalidCursor'));
  }
  expect(await next({}, await t.muster.workspace())).toMatchObject(scimError(400, 'invalidCursor'));
  expect(await next({ count: 2 })).toMatchObject(scimError(400, 'invalidCount'));
  expect(await next({ cursor: '', count: 1001 })).toMatchObject(scimError(400, 'invalidCount'));
  expect(await next({ startIndex: 2 })).toMatchObject(scimError(400, 'invalidValue'));
});
