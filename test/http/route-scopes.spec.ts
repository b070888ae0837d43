import { ok } from '../support/client';
import { ADMIN_TOKEN, useMuster } from '../support/muster';
import { OPERATIONS } from '../support/openapi';

const t = useMuster();

const W = '/api/v1/workspaces/{slug}';
const all = (methods, path) => methods.split(' ').map((method) => `${method} ${path}`);
const webhooks = (base) => [
  ...all('GET POST', base),
  ...all('GET PATCH DELETE', `${base}/{id}`),
  `GET ${base}/{id}/deliveries`,
  `POST ${base}/{id}/replay`,
  `POST ${base}/{id}/rotate-secret`,
];

/**
 * Who may call each route, stated apart from the decorators so that a wrong one shows. A scope is a
 * token of the workspace or of the installation; with `*` it must be of the installation.
 */
const TABLE = {
  open: [
    'GET /healthz',
    'GET /readyz',
    'POST /oauth/token',
    'GET /.well-known/oauth-authorization-server',
  ],
  'admin *audit': ['GET /api/v1/audit/public-keys'],
  scim: [
    ...['Users', 'Groups'].flatMap((name) => [
      ...all('GET POST', `/scim/v2/${name}`),
      ...all('GET PUT PATCH DELETE', `/scim/v2/${name}/{id}`),
      `POST /scim/v2/${name}/.search`,
    ]),
    ...['.search', 'Bulk'].map((name) => `POST /scim/v2/${name}`),
    ...[
      'ServiceProviderConfig',
      'ResourceTypes',
      'ResourceTypes/{id}',
      'Schemas',
      'Schemas/{id}',
    ].map((name) => `GET /scim/v2/${name}`),
  ],
  'admin scim app audit backend setup': ['GET /api/v1/me'],
  'admin *app *audit *backend': ['GET /api/v1/workspaces'],
  'admin *backend': [
    'POST /api/v1/workspaces',
    'GET /api/v1/alerts',
    'GET /api/v1/alerts/{id}',
    'GET /api/v1/fleet',
  ],
  'admin *backend setup': [`PATCH ${W}`],
  'admin backend setup': [`GET ${W}`, `GET ${W}/alerts`, `GET ${W}/alerts/{id}`],
  'admin setup': [
    ...['groups', 'requests', 'requests/problems', 'requests/summary'].map(
      (name) => `GET ${W}/${name}`,
    ),
    ...['tokens', 'clients'].flatMap((name) => [
      ...all('GET POST', `${W}/${name}`),
      `DELETE ${W}/${name}/{id}`,
    ]),
    ...all('GET PUT', `${W}/rules`),
    `POST ${W}/rules/preview`,
    `POST ${W}/alerts/{id}/dismiss`,
  ],
  'admin app audit backend': [`GET ${W}/audit/events`],
  'admin app backend setup': [`GET ${W}/seats`, `GET ${W}/members`, `GET ${W}/members/{id}`],
  'admin audit': [
    ...['export', 'checkpoint', 'public-key', 'public-keys'].map(
      (name) => `GET ${W}/audit/${name}`,
    ),
    ...all('GET POST', `${W}/audit/verify`),
  ],
  'admin backend': [
    `POST ${W}/setup-links`,
    `POST ${W}/members`,
    `POST ${W}/members/import`,
    ...all('PATCH DELETE', `${W}/members/{id}`),
    `POST ${W}/audit/events`,
  ],
  admin: [
    'GET /metrics',
    'POST /api/v1/alerts/{id}/dismiss',
    ...all('GET POST', '/api/v1/tokens'),
    'DELETE /api/v1/tokens/{id}',
    'GET /api/v1/audit/events',
    'GET /api/v1/audit/verify',
    ...webhooks('/api/v1/webhooks'),
    ...webhooks(`${W}/webhooks`),
    `DELETE ${W}`,
    `PUT ${W}/owner`,
    `POST ${W}/audit/erasures`,
    `POST ${W}/members/release`,
    `GET ${W}/extensions`,
    ...all('GET PUT DELETE', `${W}/extensions/{urn}`),
  ],
};
const ROWS = Object.entries(TABLE).flatMap(([who, routes]) => routes.map((route) => [route, who]));

let own;
const tokens = [
  { scope: undefined, home: 'none' },
  { scope: 'admin', home: 'installation', token: ADMIN_TOKEN },
];

beforeAll(async () => {
  own = await t.muster.workspace();
  for (const [home, ws] of Object.entries({ own, other: await t.muster.workspace() })) {
    tokens.push({ scope: 'scim', home, token: await ws.accessToken() });
    tokens.push({ scope: 'setup', home, token: await ws.setupToken() });
    for (const scope of ['scim', 'app', 'audit', 'backend'])
      tokens.push({ scope, home, token: (await ws.newToken(scope)).token });
  }
  for (const scope of ['app', 'audit', 'backend']) {
    const { token } = await ok(t.muster.api.post('/tokens', { name: 'Test', scope }));
    tokens.push({ scope, home: 'installation', token });
  }
});

test('every route has one row', () => {
  expect(ROWS.map(([route]) => route).sort()).toEqual(
    OPERATIONS.map(({ method, path }) => `${method} ${path}`).sort(),
  );
});

test.each(ROWS)('%s is for %s', async (route, who) => {
  const [method, pattern] = route.split(' ');
  const path = pattern.replace('{slug}', own.slug).replace(/\{\w+\}/, '0');
  const allowed = who.split(' ');
  for (const [index, { scope, home, token }] of tokens.entries()) {
    const isAllowed =
      (allowed.includes(scope) && !(home === 'other' && pattern.includes('{slug}'))) ||
      (home === 'installation' && allowed.includes(`*${scope}`));
    const expected = who === 'open' || isAllowed ? 'let in' : token ? 403 : 401;
    const { status, headers } = await t.muster
      .client(token)
      .send(method, path, method === 'GET' ? undefined : {});
    const outcome = [401, 403].includes(status) ? status : 'let in';
    if (status === 403)
      expect(headers['www-authenticate']).toBe('Bearer realm="muster", error="insufficient_scope"');
    expect([index, scope, home, outcome]).toEqual([index, scope, home, expected]);
  }
});

test('/me tells each token its scope and workspace', async () => {
  for (const { scope, home, token } of tokens.filter((each) => each.token && each.home !== 'other'))
    expect(await ok(t.muster.client(token).get('/api/v1/me'))).toEqual({
      scope,
      workspace: home === 'own' ? own.slug : null,
    });
});
