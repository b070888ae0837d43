import { at, DAY, DISMISS, NOW, testSteps } from '../../../test/support/alert-steps';
import { CredentialExpiringRule } from './credential-expiring.rule';

const rule = new CredentialExpiringRule();
const token = (daysLeft, daysIdle = 0) => [
  {
    type: 'token',
    id: 'tok_1',
    scope: 'scim',
    expiresAt: at(daysLeft * DAY),
    lastUsedAt: at(-daysIdle * DAY),
  },
];

testSteps(rule, [
  [
    'it opens, stays open and resolves',
    [token(14.01), 'none'],
    [token(14), 'opens'],
    [token(14), 'stays open'],
    [token(14.01), 'resolves'],
  ],
  [
    'dismissed, it comes back only after its cause has ended',
    [token(14), 'opens'],
    [DISMISS, 'dismissed'],
    [token(14), 'stays dismissed'],
    [token(14.01), 'none'],
    [token(14), 'opens'],
  ],
  ['it resolves once the token has expired', [token(0.01), 'opens'], [token(0), 'resolves']],
  ['it resolves once the token is revoked', [token(1), 'opens'], [[], 'resolves']],
  [
    'only a token that was used in 30 days counts',
    [token(1, 29.9), 'opens'],
    [token(1, 30), 'resolves'],
  ],
  ['one that was never used does not count', [[{ ...token(1)[0], lastUsedAt: null }], 'none']],
  ['nor does one that never expires', [[{ ...token(1)[0], expiresAt: null }], 'none']],
]);

test('it is looked at again when the notice begins and ends', () => {
  expect(rule.assess(token(20, 15), NOW).changesAt).toEqual([NOW + 6 * DAY, NOW + 15 * DAY]);
});
