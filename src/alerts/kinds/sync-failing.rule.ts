import { Injectable } from '@nestjs/common';
import type { WriteContext } from '../../workspaces/write-context';
import type { AlertRule, Assessment, Wording } from '../alert-rule';
import type { AlertWith } from '../alert.entity';
import { Check } from '../checks/check';
import { FailuresRepository } from '../failures/failures.repository';
import type { FailureFacts, OpenFailures } from '../failures/open-failures.service';
import { assessFailures, OpenFailuresService } from '../failures/open-failures.service';
import { meaningOf } from '../request-log/notices';
import { listed } from '../wording';

@Injectable()
export class SyncFailingRule implements AlertRule<OpenFailures, FailureFacts> {
  readonly kind = 'sync_failing';

  constructor(
    private readonly open: OpenFailuresService,
    private readonly failures: FailuresRepository,
  ) {}

  read(check: Check): Promise<OpenFailures | undefined> {
    return this.open.of(check, 'failing');
  }

  assess(failures: OpenFailures, now: number): Assessment<FailureFacts> {
    return assessFailures(failures, now);
  }

  describe({ facts: { causes } }: AlertWith<FailureFacts>): Wording {
    const titles = causes.map(({ code }) =>
      meaningOf(code).title.replace(/^[A-Z](?![A-Z]|uster)/, (first) => first.toLowerCase()),
    );
    return {
      detail:
        `What the identity provider sent has not arrived, because ${listed(titles)}. ` +
        'Problems shows whom that concerns and what to change. Fix the cause, and have the identity provider send the changes again.',
    };
  }

  setAside(context: WriteContext): Promise<void> {
    return this.failures.dismiss(context, 'failing');
  }
}
