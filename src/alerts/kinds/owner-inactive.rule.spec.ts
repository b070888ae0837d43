import { DISMISS, testSteps } from '../../../test/support/alert-steps';
import { OwnerInactiveRule } from './owner-inactive.rule';

const owner = (isActive, id = 1) => ({ owner: { id, isActive } });

testSteps(new OwnerInactiveRule(), [
  [
    'it opens, stays open and resolves',
    [owner(true), 'none'],
    [owner(false), 'opens'],
    [owner(false), 'stays open'],
    [owner(true), 'resolves'],
  ],
  [
    'dismissed, it comes back only after its cause has ended',
    [owner(false), 'opens'],
    [DISMISS, 'dismissed'],
    [owner(false), 'stays dismissed'],
    [owner(true), 'none'],
    [owner(false), 'opens'],
  ],
  ['a new owner resolves it', [owner(false), 'opens'], [owner(true, 2), 'resolves']],
]);
