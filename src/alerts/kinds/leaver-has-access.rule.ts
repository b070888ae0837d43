import { Injectable } from '@nestjs/common';
import type { Party } from '../../common/caller';
import { USER_IDS } from '../../schema/ids';
import type { WriteContext } from '../../workspaces/write-context';
import type { AlertRule, Assessment, Reader, Wording } from '../alert-rule';
import { targetOf } from '../alert-rule';
import type { AlertWith } from '../alert.entity';
import { Check } from '../checks/check';
import type { Dossiers, EvidenceFacts } from '../evidence/evidence';
import { assessEvidence, othersIn } from '../evidence/evidence';
import { EvidenceRepository } from '../evidence/evidence.repository';
import { EvidenceService } from '../evidence/evidence.service';
import { evidenceOfRefusal, verifyLeaver } from '../evidence/leavers';
import { LeaversFinder } from '../evidence/leavers.finder';
import { listed } from '../wording';

@Injectable()
export class LeaverHasAccessRule implements AlertRule<Dossiers, EvidenceFacts> {
  readonly kind = 'leaver_has_access';

  constructor(
    private readonly evidence: EvidenceService,
    private readonly repository: EvidenceRepository,
    private readonly finder: LeaversFinder,
  ) {}

  async read(check: Check): Promise<Dossiers> {
    const refusals = check.changesOf(
      'user.deactivation_refused',
      'user.deletion_refused',
      'group.removal_refused',
    );
    return this.evidence.revise(check.context, this.kind, {
      changed: [
        ...check.input.userIds.map((id) => USER_IDS.format(id)),
        ...check.changesOf('group.member_removed').map(({ targetId }) => targetId),
      ],
      found: [
        ...refusals.flatMap(evidenceOfRefusal),
        ...(await this.finder.twinsLeftBehind(check)),
      ],
      verify: async (evidence) => {
        const circumstances = await this.finder.circumstancesOf(check, evidence);
        return evidence.flatMap((each) => verifyLeaver(each, circumstances) ?? []);
      },
    });
  }

  assess(dossiers: Dossiers): Assessment<EvidenceFacts> {
    return assessEvidence(dossiers, (own) => own.map(({ subject }) => subject));
  }

  mentionedIn(alert: AlertWith<EvidenceFacts>): Party[] {
    return othersIn(alert);
  }

  describe(alert: AlertWith<EvidenceFacts>, { isCustomer, nameOf }: Reader): Wording {
    const name = nameOf(targetOf(alert));
    const [groups, twins] = [
      othersIn(alert, 'group').map(nameOf),
      othersIn(alert, 'twin').map(nameOf),
    ];
    const isRefused = alert.facts.reasons.some(({ reason }) => reason === 'refused');
    const isToLeave = isRefused || twins.length > 0;
    const sentences = [
      isRefused && `A request to end the access of ${name} was refused, so they are still active.`,
      twins.length > 0 &&
        `The identity provider has removed ${listed(twins)}. ${name} seems to be the same person, and is still active.`,
      groups.length > 0 &&
        `A request to take ${name} out of ${listed(groups)} was refused, so they are still a member.`,
      isToLeave && !isCustomer && 'Deactivate them.',
      twins.length > 0 &&
        (isCustomer
          ? "Ask the application's support to deactivate that account."
          : 'If they are someone else, dismiss this alert.'),
      (groups.length > 0 || (isRefused && isCustomer)) &&
        'See why under Problems, fix that, and have the identity provider send the change again.',
    ];
    return {
      detail: sentences.filter(Boolean).join(' '),
      action: isToLeave && !isCustomer ? 'deactivate_user' : undefined,
    };
  }

  setAside(context: WriteContext, { targetId }: AlertWith<EvidenceFacts>): Promise<void> {
    return this.repository.dismiss(context, this.kind, targetId);
  }
}
