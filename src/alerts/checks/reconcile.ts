import { isDeepStrictEqual } from 'node:util';
import type { Finding } from '../alert-rule';
import { Alert, MAX_USER_IDS } from '../alert.entity';

/** What has to change so that the alerts of one kind agree with its findings. */
export interface Reconciliation {
  readonly open: Finding<object>[];
  readonly update: [Alert, Finding<object>][];
  /** An open one is resolved. A dismissed one no longer keeps a new one from opening. */
  readonly end: Alert[];
}

export function reconcile(
  current: readonly Alert[],
  findings: readonly Finding<object>[],
): Reconciliation {
  const unmatched = new Map(current.map((alert) => [alert.targetId, alert]));
  const { open, update }: Omit<Reconciliation, 'end'> = { open: [], update: [] };
  for (const finding of findings) {
    const alert = unmatched.get(finding.target.id);
    const content = contentOf(finding);
    if (!alert || (alert.state === 'dismissed' && content.grade > alert.grade)) {
      open.push(finding);
      continue;
    }
    unmatched.delete(alert.targetId);
    if (!isDeepStrictEqual({ ...alert, ...content }, { ...alert })) update.push([alert, finding]);
  }
  return { open, update, end: [...unmatched.values()] };
}

export function contentOf({
  userIds = [],
  facts,
  grade = 0,
}: Finding<object>): Pick<Alert, 'userIds' | 'facts' | 'grade'> {
  return { userIds: userIds.slice(0, MAX_USER_IDS), facts, grade };
}
