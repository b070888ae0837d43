import { Injectable } from '@nestjs/common';
import { unique } from '../../common/collections';
import { textOf } from '../../common/json';
import { committed } from '../../workspaces/read-context';
import { Workspace } from '../../workspaces/workspace.entity';
import { ChangesRepository } from '../checks/changes.repository';
import { partyOf } from '../evidence/evidence';
import { EvidenceRepository } from '../evidence/evidence.repository';
import { NamesRepository } from '../names.repository';
import { fixOfLeaver, outstanding } from './fix';
import { OpenLeaverDto, ProblemsDto } from './problems.dto';

const GONE = 'The request was refused. The audit log no longer has the reason.';

/** Lists who should have lost access and has not. It reads the same evidence as the alerts about them. */
@Injectable()
export class OpenLeaversService {
  constructor(
    private readonly evidence: EvidenceRepository,
    private readonly changes: ChangesRepository,
    private readonly names: NamesRepository,
  ) {}

  async count(workspaceId: number): Promise<number> {
    return (await this.evidence.openLeavers(workspaceId, 1))[1];
  }

  /** The newest, and how many there are. */
  async of(
    { id, settings }: Workspace,
    limit: number,
  ): Promise<Pick<ProblemsDto, 'leavers' | 'openLeavers'>> {
    const [evidence, openLeavers] = await this.evidence.openLeavers(id, limit);
    const names = await this.names.of(
      id,
      evidence.flatMap(({ subject, other }) => [subject, other].filter(Boolean).map(partyOf)),
    );
    const seqs = evidence.filter(({ reason }) => reason !== 'twin').map(({ seq }) => seq);
    const refusals = new Map(
      (await this.changes.withDetails(committed(id), unique(seqs))).map(({ seq, details }) => [
        seq,
        details,
      ]),
    );
    const leavers = evidence.map(
      ({ subject, reason, other, seq, time, isDismissed }): OpenLeaverDto => {
        const otherName = names.get(partyOf(other)) ?? other;
        const details = refusals.get(seq);
        return {
          userId: subject,
          userName: names.get(partyOf(subject)) ?? subject,
          group: reason === 'group' ? otherName : null,
          reason:
            reason === 'twin'
              ? `The identity provider has removed ${otherName}, who seems to be the same person.`
              : (textOf(details?.reason) ?? GONE),
          time,
          fix: outstanding(fixOfLeaver(details ?? null), settings),
          dismissed: isDismissed,
        };
      },
    );
    return { openLeavers, leavers };
  }
}
