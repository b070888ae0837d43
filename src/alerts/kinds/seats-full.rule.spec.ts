import { DISMISS, testSteps } from '../../../test/support/alert-steps';
import { SeatsFullRule } from './seats-full.rule';

const seats = (used, limit) => ({ regular: { used, limit } });

testSteps(new SeatsFullRule(), [
  [
    'it opens, stays open and resolves',
    [seats(4, 5), 'none'],
    [seats(5, 5), 'opens'],
    [seats(5, 5), 'stays open'],
    [seats(4, 5), 'resolves'],
  ],
  [
    'dismissed, it comes back only after its cause has ended',
    [seats(5, 5), 'opens'],
    [DISMISS, 'dismissed'],
    [seats(5, 5), 'stays dismissed'],
    [seats(4, 5), 'none'],
    [seats(5, 5), 'opens'],
  ],
  ['a limit that was lowered below the use counts', [seats(5, 3), 'opens']],
  ['a limit of 0 does not, nor does none', [seats(0, 0), 'none'], [seats(9, null), 'none']],
]);
