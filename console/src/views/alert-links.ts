import type { Dto } from '../api';

type Alert = Dto['AlertDto'];

interface AlertLink {
  readonly label: string;
  /** Below the workspace in the console. */
  readonly console: string;
  /** Below `/setup`, if the customer can do anything there. */
  readonly setup?: string;
}

const PROBLEMS = { label: 'See the problems', console: 'problems', setup: 'problems' };

function placeOf({ kind, target }: Alert): AlertLink | undefined {
  switch (kind) {
    case 'leaver_has_access':
    case 'writes_missed':
    case 'sync_failing':
      return PROBLEMS;
    case 'delivery_failing':
      return { label: 'See the deliveries', console: `webhooks/${target.id}` };
    case 'credential_expiring':
      return { label: 'See the tokens', console: 'access', setup: 'connect' };
    case 'possible_duplicate':
      return target.type === 'user'
        ? { label: 'See the member', console: `members/${target.id}` }
        : undefined;
    case 'seats_full':
      return { label: 'Change the plan', console: 'settings' };
    case 'owner_inactive':
      return { label: 'Name an owner', console: 'settings' };
    case 'rule_broken':
      return { label: 'See the rules', console: 'rules', setup: 'roles' };
    default:
      return undefined;
  }
}

/** The view in which the cause of an alert can be seen or fixed. */
export function linkOf(
  alert: Alert,
  isCustomer: boolean,
): { label: string; to: string } | undefined {
  const place = placeOf(alert);
  if (!place) return undefined;
  const { label, setup } = place;
  if (isCustomer) return setup === undefined ? undefined : { label, to: `/setup/${setup}` };
  if (alert.workspace !== null)
    return { label, to: `/console/workspaces/${alert.workspace}/${place.console}` };
  return {
    label,
    to: `/console/installation${alert.target.type === 'webhook' ? `/${place.console}` : ''}`,
  };
}
