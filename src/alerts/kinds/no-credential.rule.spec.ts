import { at, DAY, DISMISS, NOW, testSteps, WORKSPACE } from '../../../test/support/alert-steps';
import { NoCredentialRule } from './no-credential.rule';

const rule = new NoCredentialRule();
const having = (...credentials) => ({ target: WORKSPACE, isInUse: true, credentials });
const scim = (expiresAt = null) => ({ scope: 'scim', expiresAt });

testSteps(rule, [
  [
    'it opens, stays open and resolves',
    [having(scim()), 'none'],
    [having(), 'opens'],
    [having(), 'stays open'],
    [having(scim()), 'resolves'],
  ],
  [
    'dismissed, it comes back only after its cause has ended',
    [having(), 'opens'],
    [DISMISS, 'dismissed'],
    [having(), 'stays dismissed'],
    [having(scim()), 'none'],
    [having(), 'opens'],
  ],
  ['a workspace that no provider uses needs none', [{ ...having(), isInUse: false }, 'none']],
  ['a token of another scope is no help', [having({ scope: 'app', expiresAt: null }), 'opens']],
  ['an expired token is no help', [having(scim(at(1))), 'none'], [having(scim(at(0))), 'opens']],
]);

test('it is looked at again when the last token expires', () => {
  expect(rule.assess(having(scim(at(DAY)), scim(at(2 * DAY))), NOW).changesAt).toEqual([
    NOW + 2 * DAY,
  ]);
});
