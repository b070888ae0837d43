import { DISMISS, testSteps, WORKSPACE } from '../../../test/support/alert-steps';
import { isMassRemoval, MassRemovalRule } from './mass-removal.rule';

const out = (count) => ({
  target: WORKSPACE,
  count,
  userIds: Array.from({ length: count }, (_, id) => id + 1),
});

testSteps(new MassRemovalRule(), [
  [
    'it stays open until all are back',
    [out(0), 'none'],
    [out(12), 'opens'],
    [out(1), 'stays open'],
    [out(0), 'resolves'],
  ],
  [
    'after a dismissal the count starts anew',
    [out(12), 'opens'],
    [DISMISS, 'dismissed'],
    [out(0), 'none'],
    [out(10), 'opens'],
  ],
]);

test.each([
  [10, 40, true],
  [10, 41, false],
  [9, 0, false],
  [200, 800, true],
])('%i removed, with %i left, is a mass removal: %s', (removed, active, expected) => {
  expect(isMassRemoval(removed, active, { count: 10, percent: 20 })).toBe(expected);
});
