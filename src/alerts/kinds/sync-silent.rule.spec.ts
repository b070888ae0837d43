import { at, DAY, DISMISS, testSteps, WORKSPACE } from '../../../test/support/alert-steps';
import { SyncSilentRule } from './sync-silent.rule';

const silent = (days, settings) => ({
  target: WORKSPACE,
  lastRequestAt: at(-days * DAY),
  settings: { scimEnabled: true, silenceDays: 30, ...settings },
});

testSteps(new SyncSilentRule(), [
  [
    'it opens, stays open and resolves',
    [silent(29.9), 'none'],
    [silent(30), 'opens'],
    [silent(30), 'stays open'],
    [silent(29.9), 'resolves'],
  ],
  [
    'dismissed, it comes back only after its cause has ended',
    [silent(30), 'opens'],
    [DISMISS, 'dismissed'],
    [silent(30), 'stays dismissed'],
    [silent(29.9), 'none'],
    [silent(30), 'opens'],
  ],
  [
    'it follows the setting',
    [silent(2, { silenceDays: 2 }), 'opens'],
    [silent(99, { silenceDays: null }), 'resolves'],
  ],
  ['silence is expected while SCIM is off', [silent(99, { scimEnabled: false }), 'none']],
  ['and before a provider has called', [{ ...silent(0), lastRequestAt: null }, 'none']],
]);
