import { DISMISS, testSteps } from '../../../test/support/alert-steps';
import { RuleBrokenRule } from './rule-broken.rule';

const naming = (...ids) => ({ named: [ids], existing: new Set(['g1']) });

testSteps(new RuleBrokenRule(), [
  [
    'it opens, stays open and resolves',
    [naming('g1'), 'none'],
    [naming('g1', 'g2'), 'opens'],
    [naming('g1', 'g2'), 'stays open'],
    [naming('g1'), 'resolves'],
  ],
  [
    'dismissed, it comes back only after its cause has ended',
    [naming('g1', 'g2'), 'opens'],
    [DISMISS, 'dismissed'],
    [naming('g1', 'g2'), 'stays dismissed'],
    [naming('g1'), 'none'],
    [naming('g1', 'g2'), 'opens'],
  ],
  [
    'another missing group is a new cause',
    [naming('g2'), 'opens'],
    [DISMISS, 'dismissed'],
    [naming('g2', 'g3'), 'opens'],
  ],
  ['a text that is no id is not stored', [naming('Finance'), 'none']],
]);
