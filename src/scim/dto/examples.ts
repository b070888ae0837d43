import { GROUP } from '../../schema/group.schema';
import { ENTERPRISE_SCHEMA, USER } from '../../schema/user.schema';
import { MESSAGES } from '../messages';
import type { Examples } from '../scim-route.decorator';

// The requests that Swagger UI offers. A test sends each of them to a new installation.

function patch(summary: string, ...operations: object[]): Examples[string] {
  return { summary, value: { schemas: [MESSAGES.patchOp], Operations: operations } };
}

function person(userName: string, givenName: string, familyName: string): object {
  return { schemas: [USER.schema.id], userName, name: { givenName, familyName } };
}

function team(displayName: string, ...members: string[]): object {
  return { schemas: [GROUP.schema.id], displayName, members: members.map((value) => ({ value })) };
}

export const USER_EXAMPLES = {
  create: {
    smallest: { summary: 'The smallest user', value: person('noor@example.com', 'Noor', 'Berg') },
    full: {
      summary: 'With a licence, an address and a department',
      value: {
        ...person('tomas@example.com', 'Tomás', 'Green'),
        schemas: [USER.schema.id, ENTERPRISE_SCHEMA.id],
        externalId: '00u1a2b3c',
        title: 'Analyst',
        userType: 'read-only',
        emails: [{ value: 'tomas@example.com', type: 'work', primary: true }],
        [ENTERPRISE_SCHEMA.id]: { department: 'Finance' },
      },
    },
  },
  replace: {
    replace: {
      summary: 'Replace every attribute',
      value: { ...person('mira@example.com', 'Mira', 'Holt'), title: 'Engineer', active: true },
    },
  },
  patch: {
    deactivate: patch('Deactivate', { op: 'replace', path: 'active', value: false }),
    reactivate: patch('Reactivate', { op: 'replace', value: { active: true } }),
    rename: patch(
      'Rename',
      { op: 'replace', path: 'userName', value: 'mira.vale@example.com' },
      { op: 'replace', path: 'name.familyName', value: 'Vale' },
    ),
    upgrade: patch('Upgrade the licence', { op: 'replace', path: 'userType', value: 'regular' }),
    email: patch('Change the e-mail address', {
      op: 'replace',
      path: 'emails[primary eq true].value',
      value: 'm.holt@example.com',
    }),
  },
} satisfies Record<string, Examples>;

export const GROUP_EXAMPLES = {
  create: { create: { summary: 'A group with one member', value: team('Engineering', '1') } },
  replace: { replace: { summary: 'Set the name and all members', value: team('Platform', '1') } },
  patch: {
    add: patch('Add a member', { op: 'add', path: 'members', value: [{ value: '1' }] }),
    remove: patch('Remove a member', { op: 'remove', path: 'members[value eq "1"]' }),
    rename: patch('Rename', { op: 'replace', path: 'displayName', value: 'Research' }),
  },
} satisfies Record<string, Examples>;

export const SEARCH_EXAMPLES: Examples = {
  recent: {
    summary: 'The latest changes',
    value: {
      schemas: [MESSAGES.searchRequest],
      filter: 'meta.lastModified gt "2026-01-01T00:00:00Z"',
      sortBy: 'meta.lastModified',
      sortOrder: 'descending',
      count: 10,
    },
  },
};

export const BULK_EXAMPLES: Examples = {
  linked: {
    summary: 'A user, and a group that has them',
    value: {
      schemas: [MESSAGES.bulkRequest],
      Operations: [
        {
          method: 'POST',
          path: '/Users',
          bulkId: 'ines',
          data: person('ines@example.com', 'Inês', 'Costa'),
        },
        { method: 'POST', path: '/Groups', bulkId: 'design', data: team('Design', 'bulkId:ines') },
      ],
    },
  },
};
