import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Not, Repository } from 'typeorm';
import { Dialect } from '../../database/dialect';
import { execute } from '../../database/queries';
import { insertAll } from '../../database/row-writes';
import type { WriteContext } from '../../workspaces/write-context';
import type { Dossiers } from './evidence';
import type { EvidenceKind } from './evidence.entity';
import { Evidence } from './evidence.entity';

@Injectable()
export class EvidenceRepository {
  constructor(
    @InjectRepository(Evidence) private readonly evidence: Repository<Evidence>,
    private readonly dialect: Dialect,
  ) {}

  /** All the evidence of each subject that is one of some users and groups, or whose evidence names one. */
  async involving(
    { manager, workspace }: WriteContext,
    kind: EvidenceKind,
    ids: readonly string[],
  ): Promise<Evidence[]> {
    const where = { workspaceId: workspace.id, kind };
    if (ids.length === 0 || !(await manager.existsBy(Evidence, where))) return [];
    const having = (column: 'subject' | 'other', texts: readonly string[]): Promise<Evidence[]> =>
      manager
        .createQueryBuilder(Evidence, 'evidence')
        .where(where)
        .andWhere(...this.dialect.isAmongTexts(`evidence.${column}`, texts))
        .orderBy('evidence.seq')
        .addOrderBy('evidence.other')
        .getMany();
    return having('subject', [
      ...ids,
      ...(await having('other', ids)).map(({ subject }) => subject),
    ]);
  }

  async replace(
    { manager, workspace }: WriteContext,
    kind: EvidenceKind,
    { subjects, evidence }: Dossiers,
  ): Promise<void> {
    await execute(
      manager
        .createQueryBuilder()
        .delete()
        .from(Evidence)
        .where({ workspaceId: workspace.id, kind })
        .andWhere(...this.dialect.isAmongTexts('subject', subjects)),
    );
    await insertAll(manager, Evidence, evidence);
  }

  async dismiss(
    { manager, workspace }: WriteContext,
    kind: EvidenceKind,
    subject: string,
  ): Promise<void> {
    await manager.update(
      Evidence,
      { workspaceId: workspace.id, kind, subject },
      { isDismissed: true },
    );
  }

  /**
   * The newest of those who still have access, and how many there are. A refusal counts although
   * its alert was dismissed. A dismissed twin does not, since that was only a guess.
   */
  openLeavers(workspaceId: number, limit: number): Promise<[Evidence[], number]> {
    return this.evidence
      .createQueryBuilder('evidence')
      .where({ workspaceId, kind: 'leaver_has_access', isDormant: false })
      .andWhere([{ isDismissed: false }, { reason: Not('twin') }])
      .orderBy('evidence.seq', 'DESC')
      .addOrderBy('evidence.subject')
      .limit(limit)
      .getManyAndCount();
  }
}
