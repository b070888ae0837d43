import { Injectable } from '@nestjs/common';
import { unescape } from 'node:querystring';
import { fold } from '../common/text';
import type { WriteContext } from '../workspaces/write-context';
import { CheckService } from './checks/check.service';
import { RemovalsRepository } from './evidence/removals.repository';
import { FailuresRepository } from './failures/failures.repository';
import { hasAny } from './request-log/request-log.service';

/** The part of an erasure that concerns the records behind alerts. Alerts themselves hold no names. */
@Injectable()
export class AlertErasureService {
  constructor(
    private readonly checks: CheckService,
    private readonly failures: FailuresRepository,
    private readonly removals: RemovalsRepository,
  ) {}

  /** A deleted user's twin is found by the names in the log, so that comes before they are erased. */
  prepare(workspaceId: number): Promise<void> {
    return this.checks.catchUp(workspaceId);
  }

  /** `names` are folded. */
  async erase(context: WriteContext, userId: number, names: readonly string[]): Promise<void> {
    await this.removals.forgetName(context, userId);
    for await (const failures of this.failures.inBatches(context)) {
      const theirs = failures.filter(
        ({ userId: id, label, message }) =>
          id === userId || hasAny(fold([unescape(label ?? ''), message].join('\n')), names),
      );
      await this.failures.replace(
        context,
        theirs.map((failure) => ({ ...failure, label: null, message: null })),
      );
    }
  }
}
