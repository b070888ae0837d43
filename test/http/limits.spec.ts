import { randomBytes } from 'node:crypto';
import { ok, scimError } from '../support/client';
import { useMuster } from '../support/muster';
import { add, members, patchOf, person, remove, replace, times } from '../support/workspace';

const t = useMuster({ NODE_OPTIONS: '--max-old-space-size=192' });
const MIB = 1024 * 1024;

const padded = (body, bytes) => JSON.stringify(body).padEnd(bytes);
const nested = (depth) => JSON.parse('['.repeat(depth) + ']'.repeat(depth));
const filter = (text) => t.ws.scim.get('/Users', { filter: text });
const create = (attributes) => t.ws.scim.post('/Users', person(attributes));
const patchNewUser = async (operations) =>
  t.ws.patchUser((await t.ws.createUser()).id, ...operations);
/** Text that does not compress, as an index entry would. */
const noise = (length) =>
  Array.from(randomBytes(length), (byte) => String.fromCodePoint(0x20000 + byte * 97)).join('');

test.each([
  ['a body', MIB, 413, /1 MiB/, (size) => t.ws.scim.post('/Users', padded(person(), size))],
  [
    'a group body',
    10 * MIB,
    413,
    /10 MiB/,
    (size) => t.ws.scim.post('/Groups', padded({ displayName: 'x' }, size)),
  ],
  [
    'a Bulk body',
    10 * MIB,
    413,
    /10 MiB/,
    (size) => t.ws.scim.post('/Bulk', padded({ Operations: [] }, size)),
  ],
  ['JSON depth', 32, 400, /depth limit of 32/, (size) => create({ unknown: nested(size - 1) })],
  [
    'filter length',
    8192,
    400,
    /8,192 characters/,
    (size) => filter(`title eq "${'😀'.repeat(size - 11)}"`),
  ],
  [
    'filter depth',
    32,
    400,
    /depth limit of 32/,
    (size) => filter(`${'not('.repeat(size)}title pr${')'.repeat(size)}`),
  ],
  [
    'filter comparisons',
    200,
    400,
    /200 comparisons/,
    (size) => filter(times(size, (n) => `emails.value ne "${n}"`).join(' or ')),
  ],
  [
    'PATCH operations',
    10_000,
    400,
    /10,000 PATCH operations/,
    (size) => patchNewUser(times(size, (n) => replace('emails[primary eq true].display', `${n}`))),
  ],
  [
    'Bulk operations',
    1000,
    413,
    /1,000 Bulk operations/,
    (size) =>
      t.ws.bulk(
        times(size, (n) => ({ method: 'POST', path: '/Users', bulkId: `${n}`, data: person() })),
      ),
  ],
  [
    'values',
    100,
    400,
    /100 values/,
    (size) => create({ emails: times(size, (n) => ({ value: `${n}@example.com` })) }),
  ],
  [
    'values added one by one',
    100,
    400,
    /100 values/,
    (size) => patchNewUser(times(size, (n) => add('roles', [{ value: `${n}` }]))),
  ],
  [
    'a string',
    4096,
    400,
    /4,096 characters/,
    (size) => create({ externalId: noise(size), emails: [{ value: noise(size) }] }),
  ],
  [
    'a string made from a filter',
    4096,
    400,
    /4,096 characters/,
    (size) => patchNewUser([add(`ims[type eq "${'x'.repeat(size)}"].value`, 'x')]),
  ],
  [
    "a group's name",
    4096,
    400,
    /4,096 characters/,
    (size) => t.ws.scim.post('/Groups', { displayName: noise(size) }),
  ],
  [
    'a certificate',
    16_384,
    400,
    /16,384 characters/,
    (size) => create({ x509Certificates: [{ value: 'A'.repeat(size) }] }),
  ],
  [
    'member searches',
    10,
    400,
    /10 comparisons in member filters/,
    async (size) =>
      t.ws.patchGroup(
        (await t.ws.createGroup(`g${size}`)).id,
        ...times(size, () => remove('members[display pr]')),
      ),
  ],
])('%s: %i works, and one more is refused', async (_, limit, status, detail, send) => {
  await ok(send(limit));
  expect(await send(limit + 1)).toMatchObject(scimError(status, undefined, detail));
});

test.each(
  [
    ['brackets', '['.repeat(10 * MIB), 400],
    ['empty objects', `{"displayName":"x","members":[${'{},'.repeat(3_000_000)}{}]}`, 413],
    ['zeros', `{"displayName":"x","members":[${'0,'.repeat(5_000_000)}0]}`, 413],
    ['as many bare ids as may be', `{"members":[${'0,'.repeat(1_199_000)}0]}`, 400],
    ['keys', `{${times(700_000, (n) => `"k${n}":0`).join()}}`, 413],
    [
      'entries with many keys',
      JSON.stringify({
        members: times(80, (m) => Object.fromEntries(times(9000, (n) => [`k${m * 9000 + n}`, 0]))),
      }),
      400,
    ],
    ['backslashes', `{"displayName":"${'\\\\'.repeat(5_000_000)}"}`, 400],
    ['far too much', ' '.repeat(40 * MIB), 413],
  ].map(([name, body, status]) => [name, status, body]),
)('a large body of %s is a %i', async (_, status, body) => {
  expect(await t.ws.scim.post('/Groups', body)).toMatchObject(scimError(status));
});

test('the largest list of members fits the heap', async () => {
  const { id } = await t.ws.createUser();
  const group = await ok(
    t.ws.scim.post('/Groups', {
      displayName: 'x',
      members: members(id).concat(times(499_000, (n) => ({ value: `${1e6 + n}` }))),
    }),
  );
  expect(group.members).toHaveLength(1);
});

test('an oversized URL is a SCIM error', async () => {
  expect(await filter('x'.repeat(200_000))).toMatchObject(scimError(400, undefined, /8,192/));
});

test('long values are found by their index, and told apart', async () => {
  const prefix = noise(700);
  const [a, b] = await t.ws.createUsers(
    ['a', 'b'].map((end) =>
      person({ externalId: prefix + end, emails: [{ value: prefix + end }] }),
    ),
  );
  expect([
    await t.ws.find(`externalId eq "${prefix}a"`),
    await t.ws.find(`emails eq "${prefix}B"`),
  ]).toEqual([[a], [b]]);
});

test('a page of very large users is refused rather than loaded, and a user cannot grow without end', async () => {
  const large = (name) => ({
    [name]: times(100, (n) => ({ value: `${n}`.padEnd(4096, 'x'), display: 'x'.repeat(4096) })),
  });
  const ids = [];
  for (let n = 0; n < 42; n++) ids.push((await t.ws.createUser(large('roles'))).id);
  expect(await t.ws.scim.get('/Users')).toMatchObject(scimError(400, 'tooMany', /32 MiB/));
  expect(
    (await t.ws.list({ count: 3 })).Resources.map(({ id, roles }) => [id, roles.length]),
  ).toEqual(ids.slice(0, 3).map((id) => [id, 100]));

  const page = await ok(t.ws.api.get('/audit/events', { type: 'user.created' }));
  expect([page.data.length, page.next]).toEqual([10, page.data.at(-1).seq]);
  expect((await t.ws.events({ type: 'user.created' })).map(({ target }) => target.id)).toEqual(ids);

  const grow = (name) =>
    t.ws.scim.patch(`/Users/${ids[0]}`, patchOf({ op: 'add', value: large(name) }));
  await ok(grow('ims'));
  expect(await grow('entitlements')).toMatchObject(scimError(413, undefined, /2 MiB/));
  expect((await t.ws.verify()).valid).toBe(true);
});
