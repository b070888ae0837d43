import { DISMISS, testSteps } from '../../../test/support/alert-steps';
import { DeliveryFailingRule } from './delivery-failing.rule';

const failed = (failedAttempts, rest) => [
  { id: 'wh_1', failedAttempts, disabledReason: null, isGivenUp: false, ...rest },
];
const givenUp = failed(1, { disabledReason: 'Gone.', isGivenUp: true });

testSteps(new DeliveryFailingRule(), [
  [
    'it opens, stays open and resolves',
    [failed(2), 'none'],
    [failed(3), 'opens'],
    [failed(3), 'stays open'],
    [failed(2), 'resolves'],
  ],
  [
    'dismissed, it comes back only after its cause has ended',
    [failed(3), 'opens'],
    [DISMISS, 'dismissed'],
    [failed(3), 'stays dismissed'],
    [failed(2), 'none'],
    [failed(3), 'opens'],
  ],
  [
    'a webhook that Muster has disabled counts at once',
    [givenUp, 'opens'],
    [failed(0), 'resolves'],
  ],
  [
    'one that an administrator has disabled does not',
    [failed(3), 'opens'],
    [failed(3, { disabledReason: 'Paused.' }), 'resolves'],
  ],
  [
    'dismissed, it comes back when the webhook is disabled',
    [failed(3), 'opens'],
    [DISMISS, 'dismissed'],
    [failed(9), 'stays dismissed'],
    [givenUp, 'opens'],
  ],
]);
