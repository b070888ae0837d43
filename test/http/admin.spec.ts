import { ok, problem } from '../support/client';
import { until, useMuster } from '../support/muster';
import { person, replace, times } from '../support/workspace';

const t = useMuster();

describe('workspaces', () => {
  test('have defaults, and a PATCH merges', async () => {
    const created = await ok(t.muster.admin.post('', { slug: 'acme', name: 'Acme' }));
    expect(created).toEqual({
      slug: 'acme',
      name: 'Acme',
      ownerId: null,
      health: 'not_connected',
      plan: {
        types: [],
        seats: { regular: null, 'read-only': null, billing: null },
        defaultUserType: 'regular',
        whenFull: 'reject',
      },
      settings: {
        scimEnabled: true,
        defaultRole: 'member',
        requireEmailUserName: true,
        requireName: true,
        deactivateDespiteErrors: false,
        skipUnknownPaths: false,
        clearMembersWhenOmitted: false,
        userTypeAliases: {},
        unknownUserType: 'reject',
        roles: [],
        matchBy: [],
        advertiseCursors: true,
        removalThreshold: { count: 10, percent: 20 },
        silenceDays: 30,
      },
      createdAt: expect.any(String),
    });
    await ok(
      t.muster.admin.patch('/acme', {
        plan: { seats: { regular: 5, billing: 1 } },
        settings: { requireName: false },
      }),
    );
    await ok(
      t.muster.admin.patch('/acme', {
        name: 'Acme Ltd',
        plan: { seats: { billing: null }, whenFull: 'read-only' },
      }),
    );
    expect(await ok(t.muster.admin.get('/acme'))).toEqual({
      ...created,
      name: 'Acme Ltd',
      plan: {
        types: [],
        seats: { regular: 5, 'read-only': null, billing: null },
        defaultUserType: 'regular',
        whenFull: 'read-only',
      },
      settings: { ...created.settings, requireName: false },
    });
    expect(await t.muster.admin.post('', { slug: 'acme', name: 'Again' })).toMatchObject(
      problem(409, /acme/),
    );
    expect(await t.muster.admin.get('/nobody')).toMatchObject(problem(404, /nobody/));
  });

  test.each([
    [{ slug: 'Not A Slug' }, /slug/],
    [{ name: undefined }, /name/],
    [{ colour: 'red' }, /"colour" is not a known field/],
    [{ constructor: 'x' }, /"constructor" is not a known field/],
    [{ plan: { seats: { gold: 1 } } }, /"plan.seats.gold"/],
    [{ plan: { seats: { regular: -1 } } }, /plan.seats.regular/],
    [{ plan: { seats: { regular: '5' } } }, /plan.seats.regular/],
    [{ plan: [] }, /plan/],
    [{ settings: { scimEnabled: null } }, /scimEnabled/],
    [{ owner: { userName: 'ada', givenName: 'A', familyName: 'S' } }, /userName/],
  ])('refuses %j, and leaves nothing behind', async (body, detail) => {
    expect(await t.muster.admin.post('', { slug: 'refused', name: 'x', ...body })).toMatchObject(
      problem(400, detail),
    );
    expect((await t.muster.admin.get('/refused')).status).toBe(404);
  });

  test('are listed in pages', async () => {
    await Promise.all(times(3, () => t.muster.workspace()));
    const all = await ok(t.muster.admin.get(''));
    const first = await ok(t.muster.admin.get('', { limit: 2 }));
    const rest = await ok(t.muster.admin.get('', { after: first.next }));
    expect([[...first.data, ...rest.data], first.data.length, rest.next]).toEqual([
      all.data,
      2,
      null,
    ]);
    expect(await t.muster.admin.get('', { limit: 0 })).toMatchObject(problem(400, /limit/));
  });

  test('every change is an event, and no change is none', async () => {
    const ws = await t.muster.workspace({
      owner: { userName: 'ada@example.com', givenName: 'Ada', familyName: 'Stone' },
    });
    await ok(ws.api.patch('', { name: 'Test' }));
    await ok(ws.api.put('/owner', { userId: ws.details.ownerId }));
    await ok(ws.api.patch('', { name: 'New' }));
    await ok(ws.api.delete(`/tokens/${ws.token.id}`));
    const events = await ws.events();
    expect(events.map(({ type }) => type)).toEqual([
      'workspace.created',
      'user.created',
      'workspace.owner_changed',
      'token.created',
      'workspace.updated',
      'token.revoked',
    ]);
    expect(events[4]).toMatchObject({
      actor: { type: 'admin' },
      details: { changes: { name: { from: 'Test', to: 'New' } } },
    });
  });

  test('SCIM can be switched off', async () => {
    await t.ws.list();
    await ok(t.ws.api.patch('', { settings: { scimEnabled: false } }));
    expect((await t.ws.scim.post('/Users', person())).status).toBe(403);
  });
});

describe('tokens', () => {
  test('are shown once, stored hashed, and refused once revoked', async () => {
    const second = await t.ws.newToken('scim');
    await t.ws.list();
    const { data } = await ok(t.ws.api.get('/tokens'));
    expect(data).toMatchObject([
      { id: t.ws.token.id, lastUsedAt: expect.any(String) },
      { id: second.id, lastUsedAt: null },
    ]);
    expect(JSON.stringify(data) + (await t.store.dump())).not.toContain(second.token);

    await ok(t.ws.api.delete(`/tokens/${t.ws.token.id}`));
    expect((await t.ws.scim.get('/Users')).status).toBe(401);
    expect((await t.muster.client(second.token).get('/scim/v2/Users')).status).toBe(200);
    expect((await t.ws.api.delete(`/tokens/${t.ws.token.id}`)).status).toBe(404);
    expect((await ok(t.ws.api.get('/tokens'))).data).toHaveLength(1);
  });

  test('expire', async () => {
    const { token, expiresAt } = await t.ws.newToken('scim', {
      expiresAt: new Date(Date.now() + 2000).toISOString(),
    });
    await until(() => Date.now() >= Date.parse(expiresAt));
    expect((await t.muster.client(token).get('/scim/v2/Users')).status).toBe(401);
    expect(await t.ws.api.post('/tokens', { name: 'x', scope: 'scim', expiresAt })).toMatchObject(
      problem(400, /future/),
    );
    expect(await t.ws.api.post('/tokens', { name: 'x', scope: 'admin' })).toMatchObject(
      problem(400, /scope/),
    );
  });
});

describe('members', () => {
  test('are what the application asks at sign-in', async () => {
    await ok(t.ws.api.patch('', { settings: { defaultRole: 'viewer' } }));
    const { id } = await t.ws.createUser({ userName: 'Zoë@example.com' });
    const member = {
      id,
      userName: 'Zoë@example.com',
      fullName: 'Mira Holt',
      externalId: null,
      email: 'Zoë@example.com',
      managed: true,
      attributes: {
        userName: 'Zoë@example.com',
        name: { givenName: 'Mira', familyName: 'Holt' },
        emails: [{ value: 'Zoë@example.com', primary: true }],
      },
      active: true,
      userType: 'regular',
      role: 'viewer',
      roleRule: null,
      userTypeRule: null,
      waitingFor: null,
      owner: false,
      groups: [],
    };
    expect(await ok(t.ws.api.get('/members', { userName: 'ZOE\u0308@example.com' }))).toEqual({
      data: [member],
      next: null,
    });
    expect((await ok(t.ws.api.get('/members', { userName: 'no@example.com' }))).data).toEqual([]);
    for (const query of [{ userName: '' }, { username: 'x' }])
      expect((await t.ws.api.get('/members', query)).status).toBe(400);

    const [event] = await t.ws.eventsOf(() => t.ws.api.patch(`/members/${id}`, { role: 'admin' }));
    expect(event).toMatchObject({
      type: 'role.changed',
      target: { type: 'user', id },
      details: { from: 'viewer', to: 'admin' },
    });
    await ok(t.ws.api.put('/owner', { userId: id }));
    await ok(t.ws.patchUser(id, replace('active', false)));
    expect(await ok(t.ws.api.get(`/members/${id}`))).toEqual({
      ...member,
      role: 'admin',
      owner: true,
      active: false,
    });
  });

  test('have a full name from the first source that is not empty, and come in pages', async () => {
    const name = { givenName: 'A', familyName: 'B', formatted: 'Formatted' };
    await t.ws.createUsers([
      person({ name, displayName: 'Shown' }),
      person({ name, displayName: '' }),
      person(),
    ]);
    const first = await ok(t.ws.api.get('/members', { limit: 2 }));
    const rest = await ok(t.ws.api.get('/members', { after: first.next }));
    expect([...first.data, ...rest.data].map(({ fullName }) => fullName)).toEqual([
      'Shown',
      'Formatted',
      'Mira Holt',
    ]);
  });
});
