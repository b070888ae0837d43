import { at, DAY, DISMISS, testSteps, WORKSPACE } from '../../../test/support/alert-steps';
import { SyncFailingRule } from './sync-failing.rule';

const failing = (...causes) => ({
  target: WORKSPACE,
  userIds: [],
  causes: causes.map(([code, age]) => ({ code, count: 1, openSince: at(-age) })),
});
const [MINUTE, invalid] = [60_000, failing(['invalid_value', 5000])];

testSteps(new SyncFailingRule(), [
  [
    'it opens, stays open and resolves',
    [failing(), 'none'],
    [invalid, 'opens'],
    [invalid, 'stays open'],
    [failing(), 'resolves'],
  ],
  [
    'after a dismissal only a new failure counts',
    [invalid, 'opens'],
    [DISMISS, 'dismissed'],
    [failing(), 'none'],
    [invalid, 'opens'],
  ],
  ...['user_name_taken', 'group_name_taken', 'rate_limited', 'unavailable'].map((code) => [
    `a provider has an hour to deal with ${code}`,
    [failing([code, 59 * MINUTE]), 'none'],
    [failing([code, 60 * MINUTE]), 'opens'],
  ]),
  ['a clock that was set back hides nothing', [failing(['user_name_taken', -DAY]), 'opens']],
]);
