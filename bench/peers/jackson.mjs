import { text } from 'node:stream/consumers';
import jackson from '@boxyhq/saml-jackson';
import { databaseUrl, PAGE_LIMIT, POOL_SIZE, serve } from './serve.mjs';

const database = new URL(databaseUrl());
database.searchParams.set('pool_max_conns', POOL_SIZE);

const { directorySyncController: sync } = await jackson.controllers({
  // Otherwise Jackson reports usage to its makers, beginning with its first start.
  noAnalytics: true,
  // Required, but only single sign-on and the directory's displayed address use them.
  externalUrl: 'http://127.0.0.1',
  samlPath: '/saml',
  db: { engine: 'sql', type: 'postgres', url: database.href, pageLimit: PAGE_LIMIT },
  // The default callback reads the directory again on each write, to log that it has no webhook.
  dsync: { callback: async () => {} },
  // Its notices would go to stdout, which is the driver's.
  logger: { info: () => {}, warn: () => {} },
});

const { data: directory, error } = await sync.directories.create({
  tenant: 'bench',
  product: 'bench',
  type: 'generic-scim-v2',
});
if (error) throw new Error(error.message);
const { path: basePath, secret: token } = directory.scim;

function failure(status, detail) {
  const schemas = ['urn:ietf:params:scim:api:messages:2.0:Error'];
  return { status, data: { schemas, status: String(status), detail } };
}

async function answer(request) {
  const { pathname, searchParams } = new URL(request.url, 'http://127.0.0.1');
  if (!pathname.startsWith(`${basePath}/`)) return failure(404, 'No such endpoint');
  const [resourceType, resourceId] = pathname.slice(basePath.length + 1).split('/');

  let body;
  if (['POST', 'PUT', 'PATCH'].includes(request.method)) {
    try {
      body = JSON.parse(await text(request));
    } catch {
      return failure(400, 'The body is not JSON');
    }
  }

  const integer = (name) => Number.parseInt(searchParams.get(name), 10) || undefined;
  return sync.requests.handle({
    method: request.method,
    directoryId: directory.id,
    apiSecret: request.headers.authorization?.match(/^Bearer (.+)$/)?.[1],
    resourceType,
    resourceId,
    body,
    query: {
      filter: searchParams.get('filter') ?? undefined,
      startIndex: integer('startIndex'),
      count: integer('count'),
    },
  });
}

async function handle(request, response) {
  const { status, data } = await answer(request).catch(({ message }) => failure(500, message));
  response.statusCode = status;
  response.setHeader('Content-Type', 'application/scim+json');
  response.end(JSON.stringify(data));
}

await serve(handle, { basePath, token });
