import type { Party } from '../common/caller';
import { Workspace } from '../workspaces/workspace.entity';
import type { WriteContext } from '../workspaces/write-context';
import type { AlertWith } from './alert.entity';
import { Alert } from './alert.entity';
import type { AlertKind } from './alert.kinds';
import { Check } from './checks/check';

/** What one step can settle. The console shows it as a button. */
export const ALERT_ACTIONS = ['deactivate_user', 'create_token', 'enable_webhook'] as const;
export type AlertAction = (typeof ALERT_ACTIONS)[number];

/** Something that is wrong with one target. */
export interface Finding<Facts> {
  readonly target: Party;
  readonly userIds?: readonly string[];
  /** Ids, counts and times. Never a name. */
  readonly facts: Facts;
  /** How bad it is, from 0. A dismissed alert comes back if this rises. */
  readonly grade?: number;
}

export interface Assessment<Facts> {
  readonly findings: readonly Finding<Facts>[];
  /** The ids of the targets that were examined, if not all were. The alerts of the others stay as they are. */
  readonly examined?: readonly string[];
  /** The times at which the findings may change although nothing happens. */
  readonly changesAt?: readonly number[];
}

export interface Reader {
  /** True for the customer's IT administrator, who can change neither the plan nor a member. */
  readonly isCustomer: boolean;
  /** The present name of the target, of a user in `userIds`, or of a party in `mentionedIn`. */
  readonly nameOf: (party: Party) => string;
}

export interface Wording {
  /** What is wrong, and what to do. */
  readonly detail: string;
  readonly action?: AlertAction;
}

/** One kind of alert. */
export interface AlertRule<State = unknown, Facts = object> {
  readonly kind: AlertKind;

  /** Loads what `assess` needs. Undefined if nothing has changed that the rule depends on. */
  read(check: Check): Promise<State | undefined> | State | undefined;

  /** Pure. */
  assess(state: State, now: number): Assessment<Facts>;

  describe(alert: AlertWith<Facts>, reader: Reader): Wording;

  /** The parties, beside the target and the users, that `describe` names. */
  mentionedIn?(alert: AlertWith<Facts>): Party[];

  /**
   * For a rule that keeps records of what has happened: sets those of a dismissed alert aside, so
   * that the next finding is a new one.
   */
  setAside?(context: WriteContext, alert: AlertWith<Facts>): Promise<void>;
}

/** The rules, in the order in which a check runs them. */
export class AlertRules {
  constructor(readonly all: readonly AlertRule[]) {}

  of(kind: string): AlertRule | undefined {
    return this.all.find((rule) => rule.kind === kind);
  }
}

export function workspaceParty({ slug }: Pick<Workspace, 'slug'>): Party {
  return { type: 'workspace', id: slug };
}

export function userNamed(id: string): Party {
  return { type: 'user', id };
}

export function targetOf({ targetType, targetId }: Alert): Party {
  return { type: targetType, id: targetId };
}
