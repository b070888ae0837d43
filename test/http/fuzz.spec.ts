import fc from 'fast-check';
import { METHODS } from 'node:http';
import { connect } from 'node:net';
import { seeded } from '../support/arbitraries';
import { hostileJson, hostileText } from '../support/hostile';
import { ADMIN_TOKEN, useMuster } from '../support/muster';
import { OPERATIONS } from '../support/openapi';
import { CORE, person } from '../support/workspace';

const t = useMuster();

// The client itself fails on a 500, and on any answer that the OpenAPI document does not describe.

test('no input to any route gives a 500, a hang or a changed prototype', async () => {
  const user = await t.ws.createUser();
  const group = await t.ws.createGroup('Team', user.id);
  // Webhooks are left to their own tests: one that was created would be called.
  const operations = OPERATIONS.filter(
    ({ path, method }) => method !== 'DELETE' && !(path.endsWith('/webhooks') && method === 'POST'),
  );
  const request = fc.constantFrom(...operations).chain((operation) => {
    const names = operation.parameters
      .filter((parameter) => parameter.in === 'query')
      .map(({ name }) => name);
    return fc.record({
      operation: fc.constant(operation),
      id: fc.oneof(
        {
          arbitrary: fc.constant(operation.path.includes('Groups') ? group.id : user.id),
          weight: 4,
        },
        hostileText,
      ),
      query: fc.dictionary(fc.constantFrom('__proto__', ...names), hostileText, { maxKeys: 2 }),
      body: hostileJson,
    });
  });
  const statuses = new Set();
  const property = fc.asyncProperty(
    request,
    async ({ operation: { method, path }, id, query, body }) => {
      const encode = (text) => encodeURIComponent(text.toWellFormed());
      const url = `${path.replace('{slug}', t.ws.slug).replace('{id}', encode(id))}?${Object.entries(
        query,
      )
        .map((pair) => pair.map(encode).join('='))
        .join('&')}`;
      const client = t.muster.client(path.startsWith('/scim') ? t.ws.token.token : ADMIN_TOKEN);
      statuses.add(
        (await client.send(method, url, method === 'GET' ? undefined : JSON.stringify(body)))
          .status,
      );
    },
  );
  await fc.assert(property, seeded(1200));
  expect([...statuses]).toEqual(expect.arrayContaining([200, 400, 404]));
  expect(Object.keys(await t.ws.createUser())).toEqual(Object.keys(user));
});

test('no method, request target or header ends the server', async () => {
  const { hostname, port } = new URL(t.muster.url);
  const targets = [
    '/a%zz',
    '/scim/v2/Users/%zz',
    '/scim/v2/Users',
    '/docs/%zz',
    '/docs/../x',
    '/docs/%00',
    '/docs/swagger-ui.css',
    '*',
    '//',
    '?',
    `${t.muster.url}/scim/v2/Users`,
  ];
  const headers = [
    '',
    'Content-Length: 9\r\n',
    'Content-Type: /\r\nContent-Length: 2\r\n',
    'Transfer-Encoding: chunked\r\n',
    'Range: bytes=9999999-\r\nIf-Match: "x"\r\n',
  ];
  const request = fc.tuple(
    fc.oneof(fc.constantFrom(...METHODS), fc.constant('GET')),
    fc.constantFrom(...targets),
    fc.constantFrom(...headers),
    fc.constantFrom('', t.ws.token.token),
  );
  const property = fc.asyncProperty(request, async ([method, target, extra, token]) => {
    const socket = connect(Number(port), hostname).end(
      `${method} ${target} HTTP/1.1\r\nHost: x\r\nConnection: close\r\nAuthorization: Bearer ${token}\r\n${extra}\r\n{}`,
    );
    expect(Buffer.concat(await socket.toArray().catch(() => [])).toString()).not.toMatch(
      /^HTTP.1.1 500/,
    );
  });
  await fc.assert(property, { ...seeded(1000), examples: [[['OPTIONS', '/a%zz', '', '']]] });
  expect((await t.muster.client().send('OPTIONS', '/scim/%zz')).status).toBe(404);
  expect(t.muster.output).not.toContain('could not be answered');
});

test('no write, alone or in Bulk, gives a 500 or stores what cannot be read back', async () => {
  const user = await t.ws.createUser();
  const group = await t.ws.createGroup('Team', user.id);
  const operation = fc.record(
    { op: fc.constantFrom('add', 'replace', 'remove'), path: hostileText, value: hostileJson },
    { requiredKeys: ['op'] },
  );
  const path = fc.constantFrom(`/Users/${user.id}`, `/Groups/${group.id}`);
  let applied = 0;
  const property = fc.asyncProperty(path, operation, hostileJson, async (target, each, extra) => {
    const data = { Operations: [each] };
    if ((await t.ws.scim.patch(target, data)).status < 300) applied += 1;
    const { body } = await t.ws.bulk([
      { method: 'PATCH', path: target, data },
      { method: 'POST', path: '/Users', bulkId: 'a', data: { ...person(), [CORE]: extra } },
      extra,
    ]);
    expect(body.Operations?.map(({ status }) => status) ?? []).not.toContain('500');
    expect((await t.ws.scim.get(target)).status).toBe(200);
  });
  await fc.assert(property, seeded(400));
  expect(applied).toBeGreaterThan(10);
  expect((await t.ws.verify()).valid).toBe(true);
});
