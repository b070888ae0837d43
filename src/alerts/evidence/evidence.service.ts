import { Injectable } from '@nestjs/common';
import { isDeepStrictEqual } from 'node:util';
import { unique } from '../../common/collections';
import type { WriteContext } from '../../workspaces/write-context';
import type { Dossiers } from './evidence';
import { mergeEvidence } from './evidence';
import type { EvidenceKind, NewEvidence } from './evidence.entity';
import { Evidence } from './evidence.entity';
import { EvidenceRepository } from './evidence.repository';

export interface Revision {
  /** The ids of the users and groups that have changed. */
  readonly changed: readonly string[];
  readonly found: readonly NewEvidence[];
  /** Returns the part of some evidence that still holds. */
  readonly verify: (evidence: Evidence[]) => Evidence[] | Promise<Evidence[]>;
}

/** Keeps the evidence up to date. It reads only what concerns the users and groups that have changed. */
@Injectable()
export class EvidenceService {
  constructor(private readonly repository: EvidenceRepository) {}

  async revise(
    context: WriteContext,
    kind: EvidenceKind,
    { changed, found, verify }: Revision,
  ): Promise<Dossiers> {
    const stored = await this.repository.involving(
      context,
      kind,
      unique([...changed, ...found.map(({ subject }) => subject)]),
    );
    const rest = { workspaceId: context.workspace.id, kind, isDismissed: false, isDormant: false };
    const merged = mergeEvidence(
      stored,
      found.map((evidence) => ({ ...evidence, ...rest })),
    );
    const dossiers = {
      subjects: unique(merged.map(({ subject }) => subject)),
      evidence: merged.length > 0 ? await verify(merged) : [],
    };
    if (!isDeepStrictEqual(dossiers.evidence, stored))
      await this.repository.replace(context, kind, dossiers);
    return dossiers;
  }
}
