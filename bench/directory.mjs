import { hash } from 'node:crypto';
import { check, CONNECTIONS, measure } from './load.mjs';

const PAGE = 100;

export const patchOf = (...Operations) => ({
  schemas: ['urn:ietf:params:scim:api:messages:2.0:PatchOp'],
  Operations,
});

/** Names are spread over the whole alphabet, as real ones are, so that no index is filled in order. */
export function namesOf(n) {
  const digest = hash('md5', String(n));
  return { userName: `${digest.slice(0, 12)}.${n}@example.com`, externalId: digest.slice(12) };
}

function userOf(n) {
  const names = namesOf(n);
  return {
    schemas: ['urn:ietf:params:scim:schemas:core:2.0:User'],
    ...names,
    name: { givenName: 'Mira', familyName: `Holt ${n}` },
    displayName: `Mira Holt ${n}`,
    title: 'Engineer',
    active: true,
    emails: [{ value: names.userName, type: 'work', primary: true }],
  };
}

const FILTERS = {
  userName: ({ userName }) => `userName eq "${userName}"`,
  externalId: ({ externalId }) => `externalId eq "${externalId}"`,
  email: ({ userName }) => `emails[type eq "work"].value eq "${userName}"`,
};

/** The users of one server, and the calls that a provider makes about them. Each checks its answer. */
export class Directory {
  ids = [];
  size = 0;
  inactive = new Set();

  seed = 1;

  constructor(api) {
    this.api = api;
  }

  /** Seeded, so that every server gets the same requests. */
  random(below) {
    this.seed = (this.seed * 48271) % 2147483647;
    return this.seed % below;
  }

  create = async () => {
    const n = this.size++;
    const user = userOf(n);
    const { id, userName } = await this.api.json(201, 'POST', '/Users', user);
    check(id && userName === user.userName, 'create');
    this.ids[n] = id;
  };

  /** As Okta does it: a look-up that finds no one, and then the create. */
  provision = async () => {
    const filter = encodeURIComponent(FILTERS.userName(namesOf(this.size)));
    check(
      (await this.api.json(200, 'GET', `/Users?filter=${filter}`)).Resources.length === 0,
      filter,
    );
    await this.create();
  };

  /** Returns its id. */
  async createGroup(displayName, ids) {
    const members = ids.map((id) => ({ value: String(id) }));
    const { id } = await this.api.json(
      201,
      'POST',
      `/Groups${ids.length > PAGE ? '?excludedAttributes=members' : ''}`,
      {
        schemas: ['urn:ietf:params:scim:schemas:core:2.0:Group'],
        displayName,
        members,
      },
    );
    check(id, 'group');
    return id;
  }

  /** A call that in turns takes a member out of a group of the first `size` users, and puts them back. */
  memberToggle(groupId, size) {
    const leavers = [];
    return (connection) => {
      const op = leavers[connection] ? 'add' : 'remove';
      const value =
        leavers[connection] ??
        String(this.ids[this.random(Math.floor(size / CONNECTIONS)) * CONNECTIONS + connection]);
      leavers[connection] = op === 'remove' ? value : undefined;
      return this.api.json(
        204,
        'PATCH',
        `/Groups/${groupId}`,
        patchOf({ op, path: 'members', value: [{ value }] }),
      );
    };
  }

  createInBulk = async () => {
    const first = (this.size += 1000) - 1000;
    const operations = Array.from({ length: 1000 }, (_, n) => ({
      method: 'POST',
      path: '/Users',
      bulkId: `${n}`,
      data: userOf(first + n),
    }));
    const { Operations } = await this.api.json(200, 'POST', '/Bulk', { Operations: operations });
    check(Operations.length === 1000 && Operations.every(({ status }) => status === '201'), 'Bulk');
    Operations.forEach(
      ({ location }, n) => (this.ids[first + n] = Number(location.split('/').pop())),
    );
  };

  growTo(size) {
    return measure(this.createInBulk, {
      count: Math.ceil((size - this.size) / 1000),
      connections: 2,
      seconds: 3600,
    });
  }

  lookUpBy(attribute) {
    return async () => {
      const n = this.random(this.size);
      const filter = encodeURIComponent(FILTERS[attribute](namesOf(n)));
      const { totalResults, Resources } = await this.api.json(
        200,
        'GET',
        `/Users?filter=${filter}`,
      );
      check(totalResults === 1 && Resources[0].id === String(this.ids[n]), filter);
    };
  }

  /** Always a real change. Each connection has its own users, so that it knows their state. */
  toggle = async (connection) => {
    const n = this.random(Math.floor(this.size / CONNECTIONS)) * CONNECTIONS + connection;
    const value = this.inactive.delete(n) || !this.inactive.add(n);
    const { active } = await this.api.json(
      200,
      'PATCH',
      `/Users/${this.ids[n]}`,
      patchOf({ op: 'replace', path: 'active', value }),
    );
    check(active === value, 'PATCH');
  };

  async pageAt(startIndex) {
    const page = await this.api.json(200, 'GET', `/Users?startIndex=${startIndex}&count=${PAGE}`);
    check(
      page.Resources.length === PAGE && page.Resources.every(({ id, userName }) => id && userName),
      'page',
    );
    return page;
  }

  randomPage = () => this.pageAt(this.random(Math.floor(this.size / PAGE)) * PAGE + 1);

  async readAllByCursor() {
    const seen = new Set();
    for (let cursor = ''; cursor !== undefined;) {
      const page = await this.api.json(200, 'GET', `/Users?count=${PAGE}&cursor=${cursor}`);
      for (const { id } of page.Resources) seen.add(id);
      cursor = page.nextCursor;
    }
    check(seen.size === this.size, 'a walk by cursor');
  }

  async readAllByIndex() {
    const seen = new Set();
    for (let startIndex = 1; startIndex <= this.size; startIndex += PAGE) {
      for (const { id } of (await this.pageAt(startIndex)).Resources) seen.add(id);
    }
    check(seen.size === this.size, 'a walk by startIndex');
  }
}
