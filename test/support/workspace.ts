import { randomBytes } from 'node:crypto';
import { ok } from './client';

export const CORE = 'urn:ietf:params:scim:schemas:core:2.0:User';
export const GROUP = 'urn:ietf:params:scim:schemas:core:2.0:Group';
export const ENT = 'urn:ietf:params:scim:schemas:extension:enterprise:2.0:User';

const unique = () => randomBytes(6).toString('hex');

export const person = (attributes = {}) => ({
  schemas: [CORE],
  userName: `u${unique()}@example.com`,
  name: { givenName: 'Mira', familyName: 'Holt' },
  ...attributes,
});

export const patchOf = (...Operations) => ({
  schemas: ['urn:ietf:params:scim:api:messages:2.0:PatchOp'],
  Operations,
});
export const replace = (path, value) => ({ op: 'replace', path, value });
export const add = (path, value) => ({ op: 'add', path, value });
export const remove = (path, value) => ({ op: 'remove', path, value });
export const members = (...ids) => ids.map((value) => ({ value }));
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
export const idsOf = (list) => list.Resources.map(({ id }) => id);

/** A workspace, with its SCIM client and the admin's client for its routes. */
export class Workspace {
  static async create(muster, options = {}) {
    const details = await ok(
      muster.admin.post('', { slug: `w${unique()}`, name: 'Test', ...options }),
    );
    const token = await ok(
      muster.admin.post(`/${details.slug}/tokens`, { name: 'Test', scope: 'scim' }),
    );
    return new Workspace(muster, details, token);
  }

  constructor(muster, details, token) {
    Object.assign(this, { muster, details, token, slug: details.slug });
    this.scim = muster.client(token.token, '/scim/v2');
    this.api = muster.client(muster.admin.token, `/api/v1/workspaces/${this.slug}`);
  }

  /** The same workspace, through another instance. */
  on(muster) {
    return new Workspace(muster, this.details, this.token);
  }

  createUser = (attributes) => ok(this.scim.post('/Users', person(attributes)));
  user = (id) => ok(this.scim.get(`/Users/${id}`));
  patchUser = (id, ...operations) => this.scim.patch(`/Users/${id}`, patchOf(...operations));
  list = (query, path = '/Users') => ok(this.scim.get(path, query));
  find = async (filter, path) => idsOf(await this.list({ filter }, path));

  createGroup = (displayName, ...ids) =>
    ok(this.scim.post('/Groups', { schemas: [GROUP], displayName, members: members(...ids) }));
  patchGroup = (id, ...operations) => this.scim.patch(`/Groups/${id}`, patchOf(...operations));
  memberIds = async (id) =>
    (await ok(this.scim.get(`/Groups/${id}`))).members.map(({ value }) => value);

  bulk = (Operations, options) =>
    this.scim.post('/Bulk', {
      schemas: ['urn:ietf:params:scim:api:messages:2.0:BulkRequest'],
      Operations,
      ...options,
    });
  newToken = (scope, options) => ok(this.api.post('/tokens', { name: 'Test', scope, ...options }));
  setupToken = async () => (await ok(this.api.post('/setup-links'))).url.split('#')[1];
  /** By OAuth, for a new client. */
  accessToken = async () => {
    const { clientId, clientSecret } = await ok(this.api.post('/clients', { name: 'Test' }));
    return (
      await ok(this.muster.requestToken({ client_id: clientId, client_secret: clientSecret }))
    ).access_token;
  };
  verify = () => ok(this.api.get('/audit/verify'));

  /** An alert may add an event at any moment, so the count is held between two readings of the log. */
  async expectWholeChain() {
    const before = await this.allEvents();
    const { valid, events } = await this.verify();
    const after = await this.allEvents({ after: before.length });
    expect([valid, events >= before.length, events <= before.length + after.length]).toEqual([
      true,
      true,
      true,
    ]);
  }

  /** Creates many users quickly, and returns their ids. */
  async createUsers(people) {
    const ids = [];
    for (let start = 0; start < people.length; start += 1000) {
      const operations = people
        .slice(start, start + 1000)
        .map((data, index) => ({ method: 'POST', path: '/Users', bulkId: `u${index}`, data }));
      for (const result of (await ok(this.bulk(operations))).Operations) {
        if (result.status !== '201') throw new Error(JSON.stringify(result));
        ids.push(result.location.split('/').pop());
      }
    }
    return ids;
  }

  /** Those of the latest write. */
  async lastWarnings() {
    const { data } = await ok(this.api.get('/requests'));
    return data.find(({ method }) => method !== 'GET').warnings;
  }

  async used() {
    const seats = await ok(this.api.get('/seats'));
    return Object.fromEntries(Object.entries(seats).map(([type, { used }]) => [type, used]));
  }

  alerts = async (query) => (await ok(this.api.get('/alerts', query))).data;
  health = async () => (await ok(this.api.get(''))).health;

  /** Without those of alerts, which come a moment after their cause, unless the query asks for a type. */
  async events(query = {}) {
    const events = await this.allEvents(query);
    return query.type ? events : events.filter(({ type }) => !type.startsWith('alert.'));
  }

  async allEvents(query = {}) {
    const events = [];
    for (let after = query.after ?? 0; after !== null;) {
      const page = await ok(this.api.get('/audit/events', { ...query, after, limit: 1000 }));
      events.push(...page.data);
      after = page.next;
    }
    return events;
  }

  /** The events that an action adds. */
  async eventsOf(action) {
    const { seq } = await ok(this.api.get('/audit/checkpoint'));
    await action();
    return this.events({ after: seq });
  }

  async typesOf(action) {
    return (await this.eventsOf(action)).map(({ type }) => type);
  }
}
