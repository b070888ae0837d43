import { closed, dismiss, opened, openKinds, settledKinds } from '../support/alerts';
import { ok } from '../support/client';
import { useMuster } from '../support/muster';
import { members, patchOf, person, remove, replace, times } from '../support/workspace';

const t = useMuster();
const LEAVE = patchOf(replace('active', false));
const causes = async () => (await ok(t.ws.api.get('/requests/problems'))).causes;

async function revokedClient() {
  const { id, token } = await t.ws.newToken('scim');
  await ok(t.ws.api.delete(`/tokens/${id}`));
  return t.muster.client(token, '/scim/v2');
}

test('no_credential opens once a provider has lost its last token, and a new one resolves it', async () => {
  expect(await t.ws.health()).toBe('not_connected');
  await ok(t.ws.scim.get('/Users'));
  expect([await openKinds(t.ws), await t.ws.health()]).toEqual([[], 'ok']);
  await ok(t.ws.api.delete(`/tokens/${t.ws.token.id}`));
  expect(await opened(t.ws, 'no_credential')).toMatchObject([{ action: 'create_token' }]);
  await ok(t.ws.api.post('/clients', { name: 'Entra ID' }));
  await closed(t.ws, 'no_credential');
});

describe('writes_missed', () => {
  test('counts each write but a create, until it has been made up for', async () => {
    const ids = await t.ws.createUsers(times(4, () => person()));
    const group = await t.ws.createGroup('Crew', ...ids);
    const dead = await revokedClient();
    await dead.post('/Users', person());
    await dead.post('/Bulk', { Operations: [{ method: 'POST', path: '/Users', data: person() }] });
    await dead.get('/Users');
    expect(await settledKinds(t.ws)).toEqual(['sync_failing']);

    const retitle = patchOf(replace('title', 'Cook'));
    await dead.patch(`/Users/${ids[0]}`, retitle);
    for (const id of ids.slice(1)) await dead.patch(`/Users/${id}`, LEAVE);
    await dead.patch(`/Groups/${group.id}`, patchOf(remove('members', members(ids[0]))));
    await opened(t.ws, 'writes_missed');
    const missed = async () => (await t.ws.alerts({ kind: 'writes_missed' }))[0]?.userIds;
    await ok(t.ws.patchUser(ids[0], replace('title', 'Other')));
    await ok(t.ws.patchUser(ids[1], replace('active', true)));
    expect(await missed()).toEqual(ids);

    await ok(t.ws.scim.patch(`/Users/${ids[0]}`, retitle));
    await ok(t.ws.api.patch(`/members/${ids[1]}`, { active: false }));
    await ok(t.ws.scim.put(`/Users/${ids[2]}`, person()));
    await ok(t.ws.scim.delete(`/Users/${ids[3]}`));
    expect(await missed()).toEqual([]);
    await ok(t.ws.scim.put(`/Groups/${group.id}`, { displayName: 'Crew', members: [] }));
    expect(await missed()).toBeUndefined();
  });

  test.each(['', '/scim', '/scim/v2/scim/v2', '/scim/v2/Users'])(
    'opens for the base URL "%s", and Problems names it',
    async (base) => {
      const { id } = await t.ws.createUser();
      const url = `${t.muster.url}${base}/Users/${id}`;
      const headers = { authorization: `Bearer ${t.ws.token.token}` };
      const answer = await fetch(url, { method: 'PATCH', headers, body: JSON.stringify(LEAVE) });
      expect([answer.status, (await answer.json()).detail]).toEqual([
        404,
        expect.stringContaining(`"${base || '/'}"`),
      ]);
      expect((await opened(t.ws, 'writes_missed'))[0].detail).toContain(`${t.muster.url}/scim/v2`);
      expect(await causes()).toMatchObject([
        {
          code: 'route_not_found',
          state: 'open',
          occurrences: [{ message: expect.stringContaining(`"${base || '/'}"`) }],
        },
      ]);
      await ok(t.ws.scim.patch(`/Users/${id}`, LEAVE));
      expect(await openKinds(t.ws)).toEqual([]);
    },
  );

  test('is all that switching SCIM off raises, and stays dismissed until the next write', async () => {
    const { id } = await t.ws.createUser();
    await ok(t.ws.api.patch('', { settings: { scimEnabled: false } }));
    await t.ws.scim.get('/Users');
    expect([await causes(), await t.ws.health()]).toEqual([[], 'not_connected']);
    await t.ws.scim.delete(`/Users/${id}`);
    const [alert] = await opened(t.ws, 'writes_missed');
    expect(await openKinds(t.ws)).toEqual(['writes_missed']);
    await dismiss(t.ws, alert);
    expect(await openKinds(t.ws)).toEqual([]);
    await t.ws.scim.delete(`/Users/${id}`);
    await opened(t.ws, 'writes_missed');
  });
});

describe('sync_failing', () => {
  test('agrees with Problems about each operation of a Bulk request', async () => {
    const ids = await t.ws.createUsers(times(2, () => person()));
    const retitle = (id, title) => ({
      method: 'PATCH',
      path: `/Users/${id}`,
      data: patchOf(replace('title', title)),
    });
    await ok(t.ws.bulk(ids.map((id) => retitle(id, {}))));
    expect(await opened(t.ws, 'sync_failing')).toMatchObject([{ userIds: ids }]);
    await ok(t.ws.bulk([retitle(ids[0], 'Cook')]));
    expect(await causes()).toMatchObject([{ state: 'open', affected: 2 }]);
    expect(await t.ws.alerts()).toMatchObject([{ userIds: [ids[1]] }]);
    await ok(t.ws.patchUser(ids[1], replace('title', 'Cook')));
    await closed(t.ws, 'sync_failing');
    expect(await causes()).toMatchObject([{ state: 'mended' }]);
  });

  test('opens for a connection test with a wrong base URL, and for a leaver with an unknown id', async () => {
    await t.ws.scim.get('/Users/Users');
    await opened(t.ws, 'sync_failing');
    await ok(t.ws.scim.get('/Users'));
    await closed(t.ws, 'sync_failing');
    await t.ws.scim.delete('/Users/999999');
    await opened(t.ws, 'sync_failing');
  });

  test('ends when the matter is settled in another way than by a repeat', async () => {
    const [named, member, gone] = [
      await t.ws.createUser(),
      await t.ws.createUser(),
      await t.ws.createUser(),
    ];
    const [group, former] = [
      await t.ws.createGroup('Crew', member.id),
      await t.ws.createGroup('Old'),
    ];
    for (const path of [`/Groups/${former.id}`, `/Users/${gone.id}`])
      await ok(t.ws.scim.delete(path));
    await t.ws.scim.delete(`/Users/${named.userName}`);
    await t.ws.patchGroup(group.id, remove('members', members(member.id)), {
      op: 'unknown',
      path: 'members',
      value: [member.id],
    });
    await t.ws.patchGroup(former.id, remove('members', members(member.id)));
    await t.ws.scim.put(`/Users/${gone.id}`, person({ userName: gone.userName }));
    await opened(t.ws, 'sync_failing');
    for (const { id } of [named, member]) await ok(t.ws.scim.delete(`/Users/${id}`));
    await t.ws.createUser({ userName: gone.userName });
    expect(await openKinds(t.ws)).toEqual([]);
  });

  test('after a dismissal it is about new failures only', async () => {
    await t.ws.scim.post('/Users', { userName: 'a@example.com' });
    await dismiss(t.ws, (await opened(t.ws, 'sync_failing'))[0]);
    await t.ws.scim.post('/Users', { userName: 'b@example.com' });
    await opened(t.ws, 'sync_failing');
    await t.ws.createUser({ userName: 'b@example.com' });
    await closed(t.ws, 'sync_failing');
  });

  test("what the workspace's own settings chose is no problem", async () => {
    await ok(
      t.ws.api.patch('', {
        settings: {
          skipUnknownPaths: true,
          unknownUserType: 'plan',
          deactivateDespiteErrors: true,
        },
      }),
    );
    const { id } = await t.ws.createUser({ userType: 'Employee' });
    const data = patchOf(replace('active', false), replace('title', {}));
    expect((await t.ws.scim.patch(`/Users/${id}`, data)).status).toBe(400);
    await ok(
      t.ws.bulk([{ method: 'PATCH', path: `/Users/${(await t.ws.createUser()).id}`, data }]),
    );
    await ok(t.ws.patchUser(id, replace('shoeSize', 9)));
    expect([await causes(), await t.ws.lastWarnings()]).toEqual([[], [expect.any(String)]]);
  });
});

test("a day of providers' ordinary traffic raises nothing", async () => {
  const { scim } = t.ws;
  // Connection tests, and probes for what Muster does not have.
  for (const path of [
    '',
    '/ServiceProviderConfig',
    '/ServiceProviderConfigs',
    '/Schemas/Users',
    '/Entitlements',
    '/Me',
    '/Bulk',
    '/Users/1e9',
  ])
    await fetch(`${t.muster.url}/scim/v2${path}`, {
      headers: { authorization: `Bearer ${t.ws.token.token}` },
    });
  await ok(scim.get('/Users', { filter: 'userName eq "6f1c1b7e-0c1d-4c57-9a55-3f2d8a1b9c00"' }));
  // JumpCloud's test user and group, on each activation.
  for (let round = 0; round < 12; round++) {
    const { id } = await t.ws.createUser({ userName: 'test@example.com', externalId: 'test' });
    const group = await t.ws.createGroup('Test', id);
    await ok(scim.delete(`/Groups/${group.id}`));
    await ok(scim.delete(`/Users/${id}`));
  }
  // Entra ID's mailNickname, which two people share.
  const name = { givenName: 'Milo', familyName: 'Holt' };
  const [leaver, stayer] = [
    await t.ws.createUser({ externalId: 'mholt' }),
    await t.ws.createUser({ externalId: 'mholt', name }),
  ];
  // A create that is repeated, and a group that is linked after its 409.
  await scim.post('/Users', person({ userName: stayer.userName }));
  await ok(t.ws.patchUser(stayer.id, replace('title', 'Cook')));
  const group = await t.ws.createGroup('Crew', leaver.id);
  await scim.post('/Groups', { displayName: 'crew' });
  await ok(t.ws.patchGroup(group.id, remove('members', members(leaver.id))));
  // A soft delete, the delete that follows it, and their repeats.
  await ok(
    t.ws.patchUser(
      leaver.id,
      replace('active', false),
      replace('userName', `${'0'.repeat(32)}${leaver.userName}`),
    ),
  );
  await ok(scim.delete(`/Users/${leaver.id}`));
  await scim.delete(`/Users/${leaver.id}`);
  await scim.patch(`/Users/${leaver.id}`, LEAVE);
  // A token that has just been replaced, and the retry with the new one.
  const retitle = patchOf(replace('title', 'Chef'));
  await (await revokedClient()).patch(`/Users/${stayer.id}`, retitle);
  await ok(scim.patch(`/Users/${stayer.id}`, retitle));

  expect([
    await settledKinds(t.ws),
    await t.ws.events({ type: 'alert.*' }),
    await t.ws.health(),
  ]).toEqual([[], [], 'ok']);
  expect(
    (await causes()).filter(({ severity, state }) => severity === 'error' && state !== 'mended'),
  ).toEqual([]);
});
