import { Injectable } from '@nestjs/common';
import type { LiveCredential } from '../../auth/live-credentials.repository';
import { LiveCredentialsRepository } from '../../auth/live-credentials.repository';
import { DAY_MS } from '../../common/durations';
import type { TokenScope } from '../../common/http/access';
import { quote } from '../../common/text';
import type { AlertRule, Assessment, Reader, Wording } from '../alert-rule';
import { targetOf } from '../alert-rule';
import type { AlertWith } from '../alert.entity';
import { Check } from '../checks/check';
import { when } from '../wording';

const USED_WITHIN_MS = 30 * DAY_MS;
const NOTICE_MS = 14 * DAY_MS;

interface Facts {
  readonly expiresAt: string;
  readonly scope: TokenScope;
}

@Injectable()
export class CredentialExpiringRule implements AlertRule<LiveCredential[], Facts> {
  readonly kind = 'credential_expiring';

  constructor(private readonly credentials: LiveCredentialsRepository) {}

  read(check: Check): Promise<LiveCredential[]> | undefined {
    if (!check.concerns('token.*', 'client.*')) return undefined;
    return check.once('credentials', () => this.credentials.findAll(check.context));
  }

  assess(credentials: readonly LiveCredential[], now: number): Assessment<Facts> {
    const periods = credentials.flatMap(({ type, id, scope, expiresAt, lastUsedAt }) => {
      if (expiresAt === null || lastUsedAt === null) return [];
      const start = Date.parse(expiresAt) - NOTICE_MS;
      const end = Math.min(Date.parse(expiresAt), Date.parse(lastUsedAt) + USED_WITHIN_MS);
      return [{ start, end, finding: { target: { type, id }, facts: { expiresAt, scope } } }];
    });
    return {
      findings: periods
        .filter(({ start, end }) => start <= now && now < end)
        .map(({ finding }) => finding),
      changesAt: periods.flatMap(({ start, end }) => [start, end]),
    };
  }

  describe(alert: AlertWith<Facts>, { isCustomer, nameOf }: Reader): Wording {
    const { expiresAt, scope } = alert.facts;
    if (isCustomer && scope !== 'scim')
      return {
        detail: `A token that another program uses expires on ${when(expiresAt)}. Ask the application's support to replace it.`,
      };
    const place =
      scope === 'scim' ? 'at the identity provider' : 'in the program that uses this one';
    return {
      detail: `The ${alert.targetType} ${quote(nameOf(targetOf(alert)))} is in use, and expires on ${when(expiresAt)}. Create a new one, enter it ${place}, and then revoke the old one.`,
    };
  }
}
