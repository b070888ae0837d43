import fc from 'fast-check';
import { CORE, ENT } from './workspace';

const NAMES = [
  ...['__proto__', 'constructor', 'prototype', 'toString', 'toJSON', 'length', CORE, ENT, 'urn:x'],
  ...[
    'userName',
    'name',
    'givenName',
    'active',
    'emails',
    'value',
    'type',
    'primary',
    'manager',
    'members',
    'displayName',
    'title',
    'meta',
    'id',
    'schemas',
    'groups',
  ],
  ...[
    'Operations',
    'op',
    'path',
    'method',
    'data',
    'bulkId',
    'filter',
    'sortBy',
    'count',
    'cursor',
    'attributes',
    'plan',
    'seats',
    'owner',
    'role',
    'userId',
    'scope',
    'slug',
  ],
];
const TOKENS = [
  ...'()[]"\\.:,*%\' ',
  ' eq ',
  ' gt ',
  ' pr',
  ' and ',
  ' or ',
  'not ',
  '"a"',
  'null',
  'true',
  '-1',
  '1e400',
  '9'.repeat(20),
  '\0',
  '\ud800',
  '😀',
  'bulkId:a',
  '[type eq "work"]',
  '.value',
  '2030-01-01T00:00:00Z',
];

const name = fc.constantFrom(...NAMES);

/** Texts made of the words that the parsers know, in orders that they do not expect. */
export const hostileText = fc.oneof(
  name,
  fc
    .array(fc.oneof(name, fc.constantFrom(...TOKENS)), { maxLength: 7 })
    .map((parts) => parts.join('')),
  fc.string({ unit: 'binary', maxLength: 8 }),
);

export const hostileJson = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(hostileText, fc.constantFrom(null, true, false, 0, 1, -1.5, 1e30, 'False')),
    fc.array(tie('json'), { maxLength: 2 }),
    { arbitrary: fc.dictionary(name, tie('json'), { maxKeys: 3 }), weight: 3 },
  ),
})).json;
