import { DISMISS, testSteps } from '../../../test/support/alert-steps';
import { mergeEvidence } from '../evidence/evidence';
import { verifyLeaver } from '../evidence/leavers';
import { LeaverHasAccessRule } from './leaver-has-access.rule';

const known = (...evidence) => ({ subjects: ['7'], evidence });
const refusal = {
  subject: '7',
  reason: 'refused',
  other: '',
  seq: 10,
  isDismissed: false,
  isDormant: false,
};
const [inGroup, twin] = [
  { ...refusal, reason: 'group', other: 'g1' },
  { ...refusal, reason: 'twin', other: '3' },
];
const dismissed = { ...refusal, isDismissed: true };

testSteps(new LeaverHasAccessRule(), [
  [
    'it stays open while any reason holds',
    [known(), 'none'],
    [known(refusal, inGroup), 'opens'],
    [known(inGroup), 'stays open'],
    [known(), 'resolves'],
  ],
  ['a group gives an inactive user no access', [known({ ...inGroup, isDormant: true }), 'none']],
  [
    'dismissed, it comes back only for a later refusal',
    [known(refusal), 'opens'],
    [DISMISS, 'dismissed'],
    [known(...mergeEvidence([dismissed], [refusal])), 'none'],
    [known(...mergeEvidence([dismissed], [{ ...refusal, seq: 11 }])), 'opens'],
  ],
]);

test.each([
  ['an active user', refusal, {}, true],
  ['an inactive user', refusal, { user: { isActive: false } }, false],
  ['a deleted user', refusal, { user: null }, false],
  ['one who was deactivated since, and is back', refusal, { user: { deactivatedAt: 11 } }, false],
  ['one who was deactivated only before', refusal, { user: { deactivatedAt: 9 } }, true],
  ['a member of the group', inGroup, {}, true],
  ['one who has left the group', inGroup, { user: { groupIds: new Set() } }, false],
  ['one who has left it and joined again', inGroup, { departure: 11 }, false],
  ['the twin of an inactive user', twin, {}, true],
  ['the twin of a deleted user', twin, { leaver: null }, true],
  ['the twin of a user who is back', twin, { leaver: { isActive: true } }, false],
  ['a twin whom the provider has made since', twin, { user: { admittedAt: 11 } }, false],
  ['a twin who has signed up since', twin, { user: { admittedAt: 11, isManaged: false } }, true],
])(
  'whether %s keeps access that was to end',
  (_, evidence, { user = {}, leaver = {}, departure = 0 }, expected) => {
    const base = {
      isActive: true,
      isManaged: true,
      groupIds: new Set(['g1']),
      deactivatedAt: 0,
      admittedAt: 1,
    };
    const standings = {
      7: user && { ...base, ...user },
      3: leaver && { ...base, isActive: false, ...leaver },
    };
    const circumstances = {
      standingOf: (id) => standings[id] ?? undefined,
      departureOf: () => departure,
    };
    expect(verifyLeaver(evidence, circumstances) !== undefined).toBe(expected);
  },
);
