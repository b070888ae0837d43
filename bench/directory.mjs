import { hash } from 'node:crypto';
import { check, CONNECTIONS, measure } from './load.mjs';

const PAGE = 100;

export const patchOf = (...Operations) => ({
  schemas: ['urn:ietf:params:scim:api:messages:2.0:PatchOp'],
  Operations,
});

/** Names are spread over the whole alphabet, as real ones are, so that no index is filled in order. */
function namesOf(n) {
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
  cursors = [];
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

  async readAllByIndex() {
    const seen = new Set();
    for (let startIndex = 1; startIndex <= this.size; startIndex += PAGE) {
      for (const { id } of (await this.pageAt(startIndex)).Resources) seen.add(id);
    }
    check(seen.size === this.size, 'a walk by startIndex');
  }

  /** Walks the whole directory once, so that later pages can be asked for from anywhere in it. */
  async collectCursors() {
    for (let cursor = ''; cursor !== undefined;) {
      const { nextCursor, itemsPerPage } = await this.api.json(
        200,
        'GET',
        `/Users?cursor=${cursor}&count=${PAGE}&attributes=id`,
      );
      if (itemsPerPage === PAGE) this.cursors.push(cursor);
      cursor = nextCursor;
    }
  }

  cursorPage = async () => {
    const cursor = this.cursors[this.random(this.cursors.length)];
    const { Resources, totalResults } = await this.api.json(
      200,
      'GET',
      `/Users?cursor=${cursor}&count=${PAGE}`,
    );
    check(Resources.length === PAGE && totalResults === this.size, 'cursor page');
  };
}
