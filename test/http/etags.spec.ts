import { ok, scimError } from '../support/client';
import { useMuster } from '../support/muster';
import { add, members, patchOf, replace, times } from '../support/workspace';

const t = useMuster();

describe.each([
  ['/Users', () => t.ws.createUser()],
  ['/Groups', () => t.ws.createGroup('Team')],
])('%s', (endpoint, create) => {
  let resource, path;
  const patch = (value, headers) =>
    t.ws.scim.patch(path, patchOf(replace('externalId', value)), headers);
  beforeEach(async () => {
    resource = await create();
    path = `${endpoint}/${resource.id}`;
  });

  test('If-None-Match gives 304 until it changes', async () => {
    const get = () => t.ws.scim.get(path, undefined, { 'if-none-match': 'W/"7", W/"1"' });
    expect(await get()).toMatchObject({ status: 304, text: '', headers: { etag: 'W/"1"' } });
    expect((await patch('x')).headers.etag).toBe('W/"2"');
    expect((await get()).status).toBe(200);
  });

  test('If-Match guards every write', async () => {
    const stale = { 'if-match': 'W/"2"' };
    expect(await patch('x', stale)).toMatchObject(scimError(412));
    expect(await t.ws.scim.put(path, resource, stale)).toMatchObject(scimError(412));
    expect(await t.ws.scim.delete(path, stale)).toMatchObject(scimError(412));
    await ok(patch('x', { 'if-match': '*' }));
    await ok(patch('y', { 'if-match': '"2"' }));
    expect((await t.ws.scim.delete(path, { 'if-match': 'W/"3"' })).status).toBe(204);
  });

  test('of 20 writers with one version, one wins', async () => {
    const answers = await Promise.all(times(20, (n) => patch(`x${n}`, { 'if-match': 'W/"1"' })));
    expect(answers.filter(({ status }) => status === 412)).toHaveLength(19);
    expect((await ok(t.ws.scim.get(path))).externalId).toBe(
      `x${answers.findIndex(({ status }) => status < 300)}`,
    );
  });
});

test("joining a group changes the user's version", async () => {
  const [user, group] = [await t.ws.createUser(), await t.ws.createGroup('Team')];
  await ok(t.ws.patchGroup(group.id, add('members', members(user.id))));
  expect(
    (await t.ws.scim.get(`/Users/${user.id}`, undefined, { 'if-none-match': user.meta.version }))
      .status,
  ).toBe(200);
});
