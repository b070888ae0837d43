import { at, DISMISS, testSteps, WORKSPACE } from '../../../test/support/alert-steps';
import { WritesMissedRule } from './writes-missed.rule';

const failing = (...causes) => ({
  target: WORKSPACE,
  userIds: [],
  causes: causes.map(([code, age]) => ({ code, count: 1, openSince: at(-age) })),
});
const missed = failing(['token_expired', 5000]);

testSteps(new WritesMissedRule(), [
  [
    'it opens, stays open and resolves',
    [failing(), 'none'],
    [missed, 'opens'],
    [missed, 'stays open'],
    [failing(), 'resolves'],
  ],
  [
    'a retry with a renewed token has a moment to arrive',
    [failing(['token_expired', 1000]), 'none'],
  ],
  [
    'after a dismissal only a new write counts',
    [missed, 'opens'],
    [DISMISS, 'dismissed'],
    [failing(), 'none'],
    [missed, 'opens'],
  ],
]);
