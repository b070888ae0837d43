import { Injectable } from '@nestjs/common';
import type { Party } from '../../common/caller';
import { textOf, valueAt } from '../../common/json';
import { USER_IDS } from '../../schema/ids';
import type { WriteContext } from '../../workspaces/write-context';
import type { AlertRule, Assessment, Reader, Wording } from '../alert-rule';
import { targetOf } from '../alert-rule';
import type { AlertWith } from '../alert.entity';
import { ChangesRepository } from '../checks/changes.repository';
import type { Change } from '../checks/check';
import { Check } from '../checks/check';
import type { Dossiers, EvidenceFacts } from '../evidence/evidence';
import { assessEvidence, othersIn } from '../evidence/evidence';
import type { NewEvidence } from '../evidence/evidence.entity';
import { EvidenceRepository } from '../evidence/evidence.repository';
import { EvidenceService } from '../evidence/evidence.service';
import type { Pair } from '../evidence/twins.service';
import { TwinsService } from '../evidence/twins.service';
import { FailuresRepository } from '../failures/failures.repository';
import { listed } from '../wording';

@Injectable()
export class PossibleDuplicateRule implements AlertRule<Dossiers, EvidenceFacts> {
  readonly kind = 'possible_duplicate';

  constructor(
    private readonly evidence: EvidenceService,
    private readonly repository: EvidenceRepository,
    private readonly twins: TwinsService,
    private readonly changes: ChangesRepository,
    private readonly failures: FailuresRepository,
  ) {}

  async read(check: Check): Promise<Dossiers> {
    const { context, input } = check;
    const changed = new Set(input.userIds.map((id) => USER_IDS.format(id)));
    const twins = evidenceOfTwins(await this.twins.ofChanged(check), context.now);
    const present = new Set(twins.map(({ subject, other }) => [subject, other].join()));
    const reassigned = await this.changes.byProvider(
      context,
      changesOfExternalId(check.changesOf('user.adopted', 'user.updated', 'group.updated')),
    );
    const mixUps = input.isFull ? await this.failures.takeMixUps(context) : [];
    return this.evidence.revise(context, this.kind, {
      changed: [...changed],
      found: [
        ...twins,
        ...reassigned.map(({ targetId, seq, time }): NewEvidence => ({
          subject: targetId,
          reason: 'external_id',
          other: '',
          seq,
          time,
        })),
        // A refused write has no event. A dismissal makes one, so the head of the log is higher the next time.
        ...mixUps.map(({ subject, holderId, time }): NewEvidence => ({
          subject,
          reason: 'two_users',
          other: USER_IDS.format(holderId ?? 0),
          seq: context.workspace.auditSeq,
          time,
        })),
      ],
      verify: (evidence) =>
        evidence.filter(
          ({ reason, subject, other }) =>
            reason !== 'twin' ||
            present.has([subject, other].join()) ||
            !(changed.has(subject) || changed.has(other)),
        ),
    });
  }

  assess(dossiers: Dossiers): Assessment<EvidenceFacts> {
    return assessEvidence(dossiers, (own) =>
      own
        .flatMap(({ subject, other }) => [other, subject])
        .filter((id) => USER_IDS.parse(id) !== undefined),
    );
  }

  mentionedIn(alert: AlertWith<EvidenceFacts>): Party[] {
    return othersIn(alert);
  }

  describe(alert: AlertWith<EvidenceFacts>, { isCustomer, nameOf }: Reader): Wording {
    const name = nameOf(targetOf(alert));
    const [twins, others] = [
      othersIn(alert, 'twin').map(nameOf),
      othersIn(alert, 'two_users').map(nameOf),
    ];
    const sentences = [
      twins.length > 0 &&
        `${listed([name, ...twins])} seem to be one person. When that person leaves, the identity provider may remove only one account. ` +
          (isCustomer
            ? "Ask the application's support to deactivate the account that is not used."
            : 'Deactivate the account that is not used.'),
      others.length > 0 &&
        `The identity provider sent a change for the account ${name} with the user name of ${listed(others)}. Check that it has linked each person to their own account.`,
      alert.facts.reasons.some(({ reason }) => reason === 'external_id') &&
        `The identity provider has changed its own identifier for ${name}, and kept the name. Check that it has not linked another ${alert.targetType === 'group' ? 'group to this one' : 'person to this account'}.`,
      'If all is as it should be, dismiss this alert.',
    ];
    return { detail: sentences.filter(Boolean).join(' ') };
  }

  setAside(context: WriteContext, { targetId }: AlertWith<EvidenceFacts>): Promise<void> {
    return this.repository.dismiss(context, this.kind, targetId);
  }
}

/** The alert about a pair has the newer user as its target. */
function evidenceOfTwins(pairs: readonly Pair[], time: string): NewEvidence[] {
  return pairs
    .filter((pair) => pair.every(({ isActive }) => isActive))
    .map(([one, other]) => ({
      subject: USER_IDS.format(Math.max(one.id, other.id)),
      reason: 'twin',
      other: USER_IDS.format(Math.min(one.id, other.id)),
      seq: 0,
      time,
    }));
}

/** The writes that gave a user or group another `externalId`, and neither adopted nor renamed it. */
export function changesOfExternalId(changes: readonly Change[]): Change[] {
  return changes.filter(({ type, seq, targetId, details }, index) => {
    const [from, to] = ['from', 'to'].map((side) =>
      textOf(valueAt(details, ['changes', 'externalId', side])),
    );
    const isRenamed =
      valueAt(details, ['changes', type === 'group.updated' ? 'displayName' : 'userName']) !==
      undefined;
    const before = changes[index - 1];
    const isAdopted =
      before?.type === 'user.adopted' && before.targetId === targetId && before.seq === seq - 1;
    return Boolean(from) && Boolean(to) && !isRenamed && !isAdopted;
  });
}
