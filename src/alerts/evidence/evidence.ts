import type { Party } from '../../common/caller';
import { groupBy, unique } from '../../common/collections';
import { GROUP_IDS } from '../../schema/ids';
import type { Assessment } from '../alert-rule';
import type { AlertWith } from '../alert.entity';
import { Evidence } from './evidence.entity';

/** All that is known against some subjects. A subject may be among them and have no evidence left. */
export interface Dossiers {
  readonly subjects: readonly string[];
  readonly evidence: readonly Evidence[];
}

export interface EvidenceFacts {
  readonly reasons: Pick<Evidence, 'reason' | 'other'>[];
}

const MAX_REASONS = 20;

/** Adds what was found. Evidence that is stored stays as it is, dismissed or not, unless it has happened anew. */
export function mergeEvidence(stored: readonly Evidence[], found: readonly Evidence[]): Evidence[] {
  const merged = new Map<string, Evidence>();
  for (const evidence of [...stored, ...found]) {
    const key = [evidence.subject, evidence.reason, evidence.other].join();
    if (evidence.seq > (merged.get(key)?.seq ?? -1)) merged.set(key, evidence);
  }
  return [...merged.values()];
}

/** One finding for each subject that has evidence which counts. */
export function assessEvidence(
  { subjects, evidence }: Dossiers,
  userIdsOf: (own: readonly Evidence[]) => string[],
): Assessment<EvidenceFacts> {
  const counting = evidence.filter(({ isDismissed, isDormant }) => !isDismissed && !isDormant);
  const findings = [...groupBy(counting, ({ subject }) => subject)].map(([subject, own]) => ({
    target: partyOf(subject),
    userIds: unique(userIdsOf(own)),
    facts: { reasons: own.slice(0, MAX_REASONS).map(({ reason, other }) => ({ reason, other })) },
  }));
  return { findings, examined: subjects };
}

export function partyOf(id: string): Party {
  return { type: GROUP_IDS.parse(id) === undefined ? 'user' : 'group', id };
}

export function othersIn(
  { facts }: AlertWith<EvidenceFacts>,
  wanted?: Evidence['reason'],
): Party[] {
  return facts.reasons
    .filter(({ reason, other }) => other !== '' && reason === (wanted ?? reason))
    .map(({ other }) => partyOf(other));
}
