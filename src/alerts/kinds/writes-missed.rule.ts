import { Injectable } from '@nestjs/common';
import { sum } from '../../common/collections';
import { SCIM_BASE } from '../../common/http/request-state';
import { PublicUrl } from '../../config/public-url';
import type { WriteContext } from '../../workspaces/write-context';
import type { AlertRule, Assessment, Reader, Wording } from '../alert-rule';
import type { AlertWith } from '../alert.entity';
import { Check } from '../checks/check';
import { FailuresRepository } from '../failures/failures.repository';
import type { FailureFacts, OpenFailures } from '../failures/open-failures.service';
import { assessFailures, OpenFailuresService } from '../failures/open-failures.service';
import { counted } from '../wording';

@Injectable()
export class WritesMissedRule implements AlertRule<OpenFailures, FailureFacts> {
  readonly kind = 'writes_missed';

  constructor(
    private readonly open: OpenFailuresService,
    private readonly failures: FailuresRepository,
    private readonly publicUrl: PublicUrl,
  ) {}

  read(check: Check): Promise<OpenFailures | undefined> {
    return this.open.of(check, 'missed');
  }

  assess(failures: OpenFailures, now: number): Assessment<FailureFacts> {
    return assessFailures(failures, now);
  }

  describe({ facts: { causes } }: AlertWith<FailureFacts>, { isCustomer }: Reader): Wording {
    const remedies: Partial<Record<string, string>> = {
      token_expired: 'Its token had expired or was revoked, so give it a new one.',
      insufficient_scope: 'Its token is not one for provisioning, so give it a new one.',
      scim_disabled: `Provisioning was switched off, so ${isCustomer ? "ask the application's support to switch it on" : 'switch it on'}.`,
      route_not_found: `It used a wrong address, so set its base URL to ${this.publicUrl.base}${SCIM_BASE}.`,
    };
    const total = sum(causes.map(({ count }) => count));
    const sentences = [
      `${counted(total, 'change')} from the identity provider ${total === 1 ? 'was' : 'were'} turned away unread, and may have been for someone who has left.`,
      ...causes.map(({ code }) => remedies[code]),
      'Then have it send its failed changes again, or check the people by hand and dismiss this alert.',
    ];
    return { detail: sentences.filter(Boolean).join(' ') };
  }

  setAside(context: WriteContext): Promise<void> {
    return this.failures.dismiss(context, 'missed');
  }
}
