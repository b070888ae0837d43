import { DISMISS, testSteps } from '../../../test/support/alert-steps';
import { atOnce } from '../../common/work';
import { mergeEvidence } from '../evidence/evidence';
import { areTwins, identityOfProfile } from '../evidence/twins';
import { changesOfExternalId, PossibleDuplicateRule } from './possible-duplicate.rule';

const known = (...evidence) => ({ subjects: ['7'], evidence });
const pair = {
  subject: '7',
  reason: 'twin',
  other: '3',
  seq: 0,
  isDismissed: false,
  isDormant: false,
};
const dismissed = { ...pair, isDismissed: true };

testSteps(new PossibleDuplicateRule(), [
  [
    'it opens, stays open and resolves',
    [known(), 'none'],
    [known(pair), 'opens'],
    [known(pair), 'stays open'],
    [known(), 'resolves'],
  ],
  [
    'dismissed, it comes back only for another twin',
    [known(pair), 'opens'],
    [DISMISS, 'dismissed'],
    [known(...mergeEvidence([dismissed], [pair])), 'none'],
    [known(dismissed, { ...pair, other: '4' }), 'opens'],
  ],
]);

const name = { givenName: 'Mira', familyName: 'Holt' };
const emails = [{ value: 'Mira@example.com' }];

test.each([
  [
    'an externalId and a name',
    { externalId: 'x', name },
    { externalId: 'x', displayName: 'MIRA HOLT' },
    true,
    true,
  ],
  [
    'an externalId and an address',
    { externalId: 'x', emails },
    { externalId: 'x', emails },
    true,
    true,
  ],
  ['an externalId alone', { externalId: 'x', name }, { externalId: 'x' }, true, false],
  [
    'a blank externalId and a name',
    { externalId: ' ', name },
    { externalId: ' ', name },
    true,
    false,
  ],
  ['a name alone', { name }, { name }, false, false],
  ['an address, if both are managed', { emails }, { emails }, true, false],
  ['an address, if one is unmanaged', { emails }, { emails }, false, true],
  ["an unmanaged member's userName", { userName: 'mira@example.com' }, { emails }, false, true],
])('users who share %s', (_, one, other, isManaged, expected) => {
  const first = atOnce(identityOfProfile(1, { userName: 'a', ...one }, true, isManaged));
  const second = atOnce(identityOfProfile(2, { userName: 'b', ...other }, true, true));
  expect([areTwins(first, second), areTwins(second, first)]).toEqual([expected, expected]);
});

const update = (changes) => ({ type: 'user.updated', seq: 5, targetId: '7', details: { changes } });
const externalId = { from: 'a', to: 'b' };

test.each([
  ['another externalId', [update({ externalId })], 1],
  ['a first one', [update({ externalId: { from: null, to: 'b' } })], 0],
  ['none', [update({ externalId: { from: 'a', to: null } })], 0],
  ['another, and a new name', [update({ externalId, userName: {} })], 0],
  [
    'another on adoption',
    [{ type: 'user.adopted', seq: 4, targetId: '7' }, update({ externalId })],
    0,
  ],
])('a write that gives %s', (_, changes, count) => {
  expect(changesOfExternalId(changes)).toHaveLength(count);
});
