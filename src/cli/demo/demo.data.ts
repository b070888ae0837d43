import { DAY_MS } from '../../common/durations';
import { SCIM_BASE } from '../../common/http/request-state';
import { WORKSPACES_PATH } from '../../common/http/workspace-controller.decorator';
import { timeFromNow } from '../../common/instant';
import type { Json, JsonObject } from '../../common/json';
import { ENTERPRISE_SCHEMA } from '../../schema/user.schema';

const GIVEN_NAMES = [
  'Ada',
  'Bram',
  'Chloé',
  'Dev',
  'Elif',
  'Farid',
  'Greta',
  'Hugo',
  'Inês',
  'Jun',
  'Kofi',
];
const FAMILY_NAMES = ['Stone', 'Okafor', 'Lindqvist', 'Moreau', 'Tanaka', 'Reyes', 'Novak'];
const DEPARTMENTS = ['Engineering', 'Sales', 'Finance', 'Engineering', 'Support'];

type Call = (
  method: string,
  path: string,
  body?: object,
) => Promise<Record<string, string | undefined>>;

interface Customer {
  readonly api: Call;
  readonly scim: Call;
  readonly domain: string;
  readonly userIds: string[];
  readonly groupIds: Record<string, string | undefined>;
}

/** A SCIM call may fail, as some are meant to. Any other must not. */
function clientFor(base: string, token = ''): Call {
  return async (method, path, body) => {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const response = await fetch(base + path, { method, headers, body: JSON.stringify(body) });
    const text = await response.text();
    if (!response.ok && !base.endsWith(SCIM_BASE))
      throw new Error(`${method} ${path} failed: ${text}`);
    return JSON.parse(text || '{}') as Record<string, string>;
  };
}

function person(index: number, domain: string): JsonObject {
  const pick = (list: string[]): string => list[index % list.length] ?? '';
  const [givenName, familyName] = [pick(GIVEN_NAMES), pick(FAMILY_NAMES)];
  const userName = `${givenName}.${familyName}@${domain}`
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toLowerCase();
  return {
    userName,
    name: { givenName, familyName },
    [ENTERPRISE_SCHEMA.id]: { department: pick(DEPARTMENTS) },
  };
}

function replace(...changes: [path: string, value: Json][]): object {
  return { Operations: changes.map(([path, value]) => ({ op: 'replace', path, value })) };
}

/** A workspace after its first sync: a look-up and a create for each person, and then the groups. */
async function firstSync(
  url: string,
  adminToken: string,
  name: string,
  people: number,
  seats: object,
): Promise<Customer> {
  const slug = name.toLowerCase().replace(/ .*/, '');
  const [workspaces, domain] = [`${url}/${WORKSPACES_PATH}`, `${slug}.example`];
  await clientFor(workspaces, adminToken)('POST', '', {
    slug,
    name,
    plan: { seats },
    settings: { roles: ['admin', 'editor', 'viewer'] },
  });
  const api = clientFor(`${workspaces}/${slug}`, adminToken);
  const scim = clientFor(
    url + SCIM_BASE,
    (await api('POST', '/tokens', { name: 'Identity provider', scope: 'scim' })).token,
  );
  const customer: Customer = { api, scim, domain, userIds: [], groupIds: {} };
  for (let index = 0; index < people; index++) {
    const user = person(index, domain);
    await scim(
      'GET',
      `/Users?filter=${encodeURIComponent(`userName eq ${JSON.stringify(user.userName)}`)}`,
    );
    customer.userIds.push((await scim('POST', '/Users', user)).id ?? '');
  }
  for (const displayName of people > 0 ? ['Admins', ...new Set(DEPARTMENTS)] : []) {
    const members = customer.userIds.filter((_, index) =>
      displayName === 'Admins'
        ? index < 3
        : DEPARTMENTS[index % DEPARTMENTS.length] === displayName,
    );
    customer.groupIds[displayName] = (await scim('POST', '/Groups', { displayName, members })).id;
  }
  return customer;
}

/** What goes wrong in real syncs: a leaver whose request has a bad value, missing names, and a full plan. */
async function stumble({ scim, domain, userIds }: Customer): Promise<void> {
  const user = (index: number): string => `/Users/${String(userIds[index])}`;
  await scim('PATCH', user(20), replace(['active', false]));
  await scim('PATCH', user(8), replace(['active', false], ['userType', 'Contractor']));
  await scim(
    'PATCH',
    user(5),
    replace(['title', 'Team lead'], ['urn:example:hr:User:badge', '4471']),
  );
  for (const name of ['reception', 'build.bot', 'noor'])
    await scim('POST', '/Users', { userName: `${name}@${domain}` });
  for (const index of [60, 61])
    await scim('POST', '/Users', { ...person(index, domain), userType: 'billing' });
}

/** What goes wrong between requests: a group is unassigned by mistake, and a token is about to expire. */
async function lapse({ api, scim, userIds }: Customer, url: string): Promise<void> {
  for (const id of userIds.slice(-12))
    await scim('PATCH', `/Users/${id}`, replace(['active', false]));
  const { token } = await api('POST', '/tokens', {
    name: 'Okta',
    scope: 'scim',
    expiresAt: timeFromNow(5 * DAY_MS),
  });
  await clientFor(url + SCIM_BASE, token)('GET', '/Users?count=1');
}

/** Fills an empty installation through its own API. Returns a set-up link. */
export async function fillDemo(url: string, adminToken: string, hookUrl: string): Promise<string> {
  const acme = await firstSync(url, adminToken, 'Acme Robotics', 48, {
    regular: 50,
    'read-only': 25,
    billing: 8,
  });
  const inGroup = (name: string): string => `groups.value eq "${String(acme.groupIds[name])}"`;
  await acme.api('PUT', '/owner', { userId: acme.userIds[0] });
  await acme.api('POST', '/webhooks', {
    url: hookUrl,
    types: ['user.*', 'role.changed'],
    batchSize: 100,
  });
  await acme.api('PUT', '/rules', {
    rules: [
      { name: 'Admins', when: inGroup('Admins'), role: 'admin' },
      { name: 'Finance', when: inGroup('Finance'), userType: 'billing' },
      { name: 'Support', when: inGroup('Support'), role: 'viewer', userType: 'read-only' },
    ],
  });
  await stumble(acme);

  await firstSync(url, adminToken, 'Birch Health', 21, { regular: 40 });
  const cobalt = await firstSync(url, adminToken, 'Cobalt Freight', 10, { regular: 10 });
  await cobalt.scim('POST', '/Users', person(10, cobalt.domain));
  await firstSync(url, adminToken, 'Dune Studio', 0, { regular: 5 });
  await lapse(await firstSync(url, adminToken, 'Ember Labs', 30, { regular: 40 }), url);
  return (await acme.api('POST', '/setup-links', {})).url ?? '';
}
