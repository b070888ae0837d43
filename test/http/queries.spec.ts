import { ok, scimError } from '../support/client';
import { useMuster } from '../support/muster';
import { CORE, ENT, idsOf, patchOf, person, replace, times } from '../support/workspace';

const t = useMuster();

describe('filters', () => {
  let ws, names;
  beforeAll(async () => {
    ws = await t.muster.workspace();
    const people = {
      ann: {
        title: 'Éditeur',
        externalId: 'abc1',
        emails: [
          { value: 'ann@work.example', type: 'work' },
          { value: 'ann@home.example', type: 'home' },
        ],
      },
      bob: {
        title: '100%_sure\\',
        externalId: '42',
        active: false,
        [ENT]: { manager: { value: '7' } },
      },
      cy: { userType: 'read-only', displayName: 'STRASSE' },
    };
    const ids = await ws.createUsers(
      Object.entries(people).map(([name, rest]) =>
        person({ userName: `${name}@example.com`, ...rest }),
      ),
    );
    names = Object.fromEntries(ids.map((id, index) => [id, Object.keys(people)[index]]));
  });

  test.each([
    ['USERNAME EQ "ANN@example.com"', 'ann'],
    [`${CORE}:userName sw "B"`, 'bob'],
    ['userName eq "6f1c2d3e-0000-4000-8000-000000000000"', ''],
    ['title eq "e\u0301DITEUR"', 'ann'],
    ['displayName eq "straße"', 'cy'],
    ['title co "%"', 'bob'],
    ['title sw "_"', ''],
    ['title ew "\\\\"', 'bob'],
    ['title ne "Éditeur"', 'bob cy'],
    ['NOT(title eq "Éditeur")', 'bob cy'],
    ['title gt "z"', 'ann'],
    ['title pr', 'ann bob'],
    ['title eq null', 'cy'],
    ['externalId eq "ABC1"', ''],
    ['externalId eq abc1 or externalId eq 42', 'ann bob'],
    ['active eq "False"', 'bob'],
    ['userType eq "readonly"', 'cy'],
    ['title pr or active eq false and userName sw "x"', 'ann bob'],
    ['(title pr or active eq false) and userName sw "b"', 'bob'],
    ['emails[type eq "work" and value co "home"]', ''],
    ['emails.type eq "work" and emails.value co "home"', 'ann'],
    ['emails[type eq "work"].value eq "ANN@work.example"', 'ann'],
    ['emails[type eq "home"].value eq "ann@work.example"', ''],
    ['not (emails eq "ann@work.example")', 'bob cy'],
    ['emails.type ne "work"', 'ann bob cy'],
    ['phoneNumbers.value ne "1"', 'ann bob cy'],
    ['manager eq "7"', 'bob'],
    [`schemas eq "${ENT}"`, 'bob'],
    ['name[givenName eq "mira" and familyName pr]', 'ann bob cy'],
  ])('%s', async (filter, expected) => {
    const list = await ws.list({ filter });
    expect(
      idsOf(list)
        .map((id) => names[id])
        .join(' '),
    ).toBe(expected);
    expect(list.totalResults).toBe(list.Resources.length);
  });

  test.each([
    ['', 1],
    ['   ', 4],
    ['shoeSize eq 1', 1],
    ['title pr or constructor pr', 13],
    ['title eq', 9],
    ['title is "x"', 7],
    ['title eq "x', 10],
    ["title eq 'x'", 10],
    ['title eq two words', 14],
    ['(title pr', 10],
    ['not title pr', 5],
    ['title eq "\\u0000"', 10],
    ['name eq "x"', 1],
    ['active gt true', 1],
    ['active eq "yes"', 1],
    ['meta.created gt "2030-02-30T00:00:00Z"', 1],
  ])('refuses %j at position %i', async (filter, position) => {
    expect(await ws.scim.get('/Users', { filter })).toMatchObject(
      scimError(400, 'invalidFilter', `position ${position}:`),
    );
  });

  test('no spelling of the parameter matches everyone', async () => {
    expect(
      (await ok(ws.scim.get('/Users/?aadOptscim062020&Filter=externalId+eq+abc1'))).totalResults,
    ).toBe(1);
    for (const query of [
      'filter',
      'filter=title+pr&filter=id+pr',
      'filter=title+eq+%22%E9%22',
      'filter=title+eq+%00',
      'flag?filter=title+pr',
      '$filter=title+pr',
      'filter%3Dtitle+pr',
    ]) {
      expect((await ws.scim.get(`/Users?${query}`)).status).toBe(400);
    }
  });
});

test('dates compare as instants', async () => {
  const { id, meta } = await t.ws.createUser();
  const inOslo = new Date(Date.parse(meta.created) + 3_600_000)
    .toISOString()
    .replace('Z', '+01:00');
  const justAfter = meta.created.replace('Z', '0001Z');
  expect(await t.ws.find(`meta.created eq "${inOslo}" and meta.created lt "${justAfter}"`)).toEqual(
    [id],
  );
  expect(
    await t.ws.find(`meta.lastModified ge "${justAfter}" or meta.lastModified gt "${inOslo}"`),
  ).toEqual([]);
});

test('filter, sort, page and projection together', async () => {
  const names = [
    'Gus Holt',
    'bea Holt',
    'Al Green',
    'Cy Vale',
    'Abe Vale',
    'Fay Holt',
    'Eve Holt',
    'Dee Holt',
    'Hal GREEN',
  ];
  await t.ws.createUsers(
    names.map((name) =>
      person({ name: { givenName: name.split(' ')[0], familyName: name.split(' ')[1] } }),
    ),
  );
  const list = await ok(
    t.ws.scim.get(
      '/Users?attributes=name,userName&filter=NOT(name.familyName eq "Green")&sortBy=name.givenName&sortOrder=ascending&startIndex=2&count=5',
    ),
  );
  expect(list).toMatchObject({ totalResults: 7, itemsPerPage: 5, startIndex: 2 });
  expect(list.Resources.map(({ name }) => name.givenName)).toEqual([
    'bea',
    'Cy',
    'Dee',
    'Eve',
    'Fay',
  ]);
  expect(Object.keys(list.Resources[0])).toEqual(['schemas', 'id', 'userName', 'name']);
});

test('order is total, with absent values last when ascending', async () => {
  const [a, b, c, d, e] = await t.ws.createUsers(
    [undefined, 'b', 'é', 'B', 'z'].map((title) => person({ title })),
  );
  expect(idsOf(await t.ws.list({ sortBy: 'title' }))).toEqual([b, d, e, c, a]);
  expect(idsOf(await t.ws.list({ sortBy: 'TITLE', sortOrder: 'Descending' }))).toEqual([
    a,
    c,
    e,
    b,
    d,
  ]);
  expect(idsOf(await t.ws.list({ sortBy: 'id', sortOrder: 'descending' }))).toEqual([
    e,
    d,
    c,
    b,
    a,
  ]);
});

test('a list sorts by its primary entry, or else its first', async () => {
  const ids = await t.ws.createUsers([
    person({ emails: [{ value: 'a' }, { value: 'z', primary: true }] }),
    person({ emails: [{ value: 'm' }, { value: 'b' }] }),
    person({ emails: [{ value: 'c' }] }),
  ]);
  expect(idsOf(await t.ws.list({ sortBy: 'emails' }))).toEqual(ids.reverse());
});

test('index paging', async () => {
  const ids = await t.ws.createUsers(times(1005, () => person()));
  const page = async (query) => {
    const list = await t.ws.list({ attributes: 'id', ...query });
    expect(list.itemsPerPage).toBe(list.Resources.length);
    return [list.totalResults, list.startIndex, idsOf(list)];
  };
  expect(await page({})).toEqual([1005, 1, ids.slice(0, 100)]);
  expect(await page({ startIndex: 101 })).toEqual([1005, 101, ids.slice(100, 200)]);
  expect(await page({ startIndex: -4, count: 5000 })).toEqual([1005, 1, ids.slice(0, 1000)]);
  expect(await page({ startIndex: 1004 })).toEqual([1005, 1004, ids.slice(1003)]);
  expect(await page({ count: -1 })).toEqual([1005, 1, []]);
  expect(await page({ count: 0, filter: 'userName pr' })).toEqual([1005, 1, []]);
  expect(await page({ startIndex: '9'.repeat(30), filter: 'userName pr' })).toEqual([
    1005,
    Number.MAX_SAFE_INTEGER,
    [],
  ]);

  // Where the first page ended is remembered; a deletion must move it.
  await ok(t.ws.scim.delete(`/Users/${ids[0]}`));
  expect(await page({ startIndex: 101 })).toEqual([1004, 101, ids.slice(101, 201)]);
});

test.each([
  { count: 'ten' },
  { startIndex: '1.5' },
  { sortOrder: 'up' },
  { sortBy: 'shoeSize' },
  { sortBy: 'name' },
  { sortBy: 'password' },
])('refuses %j', async (query) => {
  expect(await t.ws.scim.get('/Users', query)).toMatchObject(scimError(400, 'invalidValue'));
});

test('projection applies to single resources and to the answers of writes', async () => {
  const body = person({ title: 'Chief', [ENT]: { department: 'A', division: 'B' } });
  const created = await ok(
    t.ws.scim.post(`/Users?attributes=NAME.givenName,${ENT}:department,shoeSize`, body),
  );
  const { id } = created;
  expect(created).toEqual({
    schemas: [CORE, ENT],
    id,
    name: { givenName: 'Mira' },
    [ENT]: { department: 'A' },
  });
  expect(
    await ok(t.ws.scim.patch(`/Users/${id}?attributes=title`, patchOf(replace('title', 'B')))),
  ).toEqual({ schemas: [CORE], id, title: 'B' });
  const rest = await ok(
    t.ws.scim.get(`/Users/${id}`, { excludedAttributes: `id,meta,name,emails.primary,${ENT}` }),
  );
  expect(rest).toEqual({
    schemas: [CORE],
    id,
    userName: body.userName,
    title: 'B',
    emails: [{ value: body.userName }],
    active: true,
    userType: 'regular',
  });
});

test('.search takes the query in the body', async () => {
  const [, b] = await t.ws.createUsers(['A', 'B', undefined].map((title) => person({ title })));
  const list = await ok(
    t.ws.scim.post('/Users/.search', {
      Filter: 'title pr',
      attributes: ['title'],
      sortBy: 'title',
      startIndex: 2,
      count: 1,
    }),
  );
  expect(list).toMatchObject({ totalResults: 2, Resources: [{ id: b, title: 'B' }] });
  expect(await t.ws.scim.post('/Users/.search?filter=id+pr', {})).toMatchObject(
    scimError(400, 'invalidFilter'),
  );
  expect(await t.ws.scim.post('/Users/.search', { filter: '' })).toMatchObject(
    scimError(400, 'invalidFilter'),
  );
});

test('/.search covers users and groups', async () => {
  const [a, c, none] = await t.ws.createUsers(
    ['a', 'c', undefined].map((displayName) => person({ displayName })),
  );
  const { id: b } = await t.ws.createGroup('B', a);
  const search = (body) => ok(t.ws.scim.post('/.search', body));
  expect(idsOf(await search({}))).toEqual([a, c, none, b]);
  expect(await search({ sortBy: 'displayName', startIndex: 2, count: 2 })).toMatchObject({
    totalResults: 4,
    Resources: [{ id: b, members: [{ value: a }] }, { id: c }],
  });
  expect(
    idsOf(await search({ filter: 'userName pr and displayName eq "c" or members pr' })),
  ).toEqual([c, b]);
  expect(idsOf(await search({ filter: 'meta.resourceType eq "Group"' }))).toEqual([b]);
  const first = await search({
    sortBy: 'displayName',
    sortOrder: 'descending',
    cursor: '',
    count: 3,
  });
  const second = await search({
    sortBy: 'displayName',
    sortOrder: 'descending',
    cursor: first.nextCursor,
  });
  expect([...idsOf(first), ...idsOf(second)]).toEqual([none, c, b, a]);
  expect(await t.ws.scim.post('/.search', { filter: 'shoeSize pr' })).toMatchObject(
    scimError(400, 'invalidFilter'),
  );
});
