import { Keyring } from '../../config/keyring';
import { Redactor } from '../request-log/redaction';
import { readCall } from './call';
import { FailureDrafter } from './failure.drafter';
import { afterSuccess } from './mending';

const drafter = new FailureDrafter(new Keyring('a secret'), new Redactor({}));

function outcome([method, path, body], hasFailed) {
  const call = readCall({ method, url: `/scim/v2${path}`, body }, hasFailed, { left: 1000 });
  return { ...call, time: '', requestId: 'r', bodyHash: body ? JSON.stringify(body) : null };
}

function after(failed, code, successes) {
  const first = drafter.failure(
    1,
    { ...outcome(failed, true), isUnread: code === 'token_expired' },
    { code, message: '' },
  );
  return successes.reduce(
    (failure, success) => afterSuccess(failure, drafter.success(outcome(success, false)), {}),
    first,
  );
}

const patch = (path, ...operations) => ['PATCH', path, { Operations: operations }];
const set = (values) =>
  patch(
    '/Users/7',
    ...Object.entries(values).map(([path, value]) => ({ op: 'replace', path, value })),
  );
const pathless = (value) => patch('/Users/7', { op: 'replace', value });
const members = (op, ...ids) =>
  patch('/Groups/g1', { op, path: 'members', value: ids.map((value) => ({ value })) });
const PUT = ['PUT', '/Users/7', { userName: 'a' }];

test.each([
  ['the same attribute', set({ title: {} }), [set({ title: 'Cook' })], true],
  ['another attribute', set({ active: false }), [set({ title: 'Cook' })], false],
  ['one of two attributes', set({ active: false, title: {} }), [set({ active: false })], false],
  [
    'both, one at a time',
    set({ active: false, title: {} }),
    [set({ active: false }), set({ title: 'Cook' })],
    true,
  ],
  [
    'the attribute in another spelling',
    set({ 'NAME.givenName': 1 }),
    [pathless({ name: { givenName: 'A' } })],
    true,
  ],
  [
    'another part of the name',
    set({ 'name.givenName': 1 }),
    [pathless({ name: { familyName: 'A' } })],
    false,
  ],
  ['a misspelt active, spelt right', set({ '/active': false }), [set({ active: false })], true],
  ['a PUT', set({ title: {} }), [PUT], true],
  ['a DELETE', set({ title: {} }), [['DELETE', '/Users/7']], true],
  ['a PUT, for a DELETE', ['DELETE', '/Users/7'], [PUT], false],
  ['a write to another user', set({ title: {} }), [['PUT', '/Users/8', {}]], false],
  [
    'any PATCH, for a body that could not be read',
    ['PATCH', '/Users/7', 'garbled'],
    [set({ title: 'Cook' })],
    false,
  ],
  [
    'a create of the same name',
    ['POST', '/Users', { userName: 'a' }],
    [['POST', '/Users', { userName: 'A' }]],
    true,
  ],
  [
    'a create with the same externalId',
    ['POST', '/Users', { userName: 'a', externalId: 'x' }],
    [['POST', '/Users', { userName: 'b', externalId: 'x' }]],
    true,
  ],
  [
    'a create of someone else',
    ['POST', '/Users', { userName: 'a' }],
    [['POST', '/Users', { userName: 'b' }]],
    false,
  ],
  [
    'a change of the same member',
    members('remove', '7'),
    [patch('/Groups/g1', { op: 'remove', path: 'members[value eq "7"]' })],
    true,
  ],
  ['a change of another member', members('remove', '7'), [members('add', '8')], false],
  ['an add of the member who was to go', members('remove', '7'), [members('add', '7')], false],
  ['a removal by id, for one by name', members('remove', 'ann'), [members('remove', '7')], true],
  [
    'a removal by id, for a filter by name',
    patch('/Groups/g1', { op: 'remove', path: 'members[value eq "ann"]' }),
    [members('remove', '7')],
    true,
  ],
  ['an add, for a removal by name', members('remove', 'ann'), [members('add', '7')], false],
  [
    'any removal, for one that names no one',
    members('remove', null),
    [members('remove', '7')],
    false,
  ],
  [
    'the same entry of a list',
    set({ 'emails[type eq "work"].value': 1 }),
    [set({ 'Emails[type eq "Work"].value': 'a' })],
    true,
  ],
  [
    'another entry of it',
    set({ 'emails[type eq "work"].value': 1 }),
    [set({ 'emails[type eq "home"].value': 'a' })],
    false,
  ],
  ['a new list of members', members('remove', '7'), [members('replace', '8')], true],
  [
    'a PUT without members',
    members('remove', '7'),
    [['PUT', '/Groups/g1', { displayName: 'A' }]],
    false,
  ],
])('whether a failure is mended by %s', (_, failed, successes, expected) => {
  expect(after(failed, 'invalid_value', successes).isMended).toBe(expected);
});

test.each([
  [set({ title: 'Cook', shoeSize: 9 }), set({ title: 'Cook' }), true],
  [set({ shoeSize: 9 }), set({ title: 'Cook' }), false],
])(
  'an unknown attribute need not come again, unless it was all that was sent',
  (failed, success, expected) => {
    expect(after(failed, 'unknown_attribute', [success]).isMended).toBe(expected);
  },
);

test.each([
  ['the same request', set({ active: false }), set({ active: false }), false],
  ['another body', set({ active: false }), set({ active: true }), true],
  ['a PUT of its user', set({ active: false }), PUT, false],
  [
    'a PUT of its group with members',
    members('remove', '7'),
    ['PUT', '/Groups/g1', { members: [] }],
    false,
  ],
  [
    'a PUT of its group without',
    members('remove', '7'),
    ['PUT', '/Groups/g1', { displayName: 'A' }],
    true,
  ],
])('whether a write is still missed after %s', (_, failed, success, expected) => {
  expect(after(failed, 'token_expired', [success]).isMissed).toBe(expected);
});
