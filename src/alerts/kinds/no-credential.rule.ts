import { Injectable } from '@nestjs/common';
import type { LiveCredential } from '../../auth/live-credentials.repository';
import { LiveCredentialsRepository } from '../../auth/live-credentials.repository';
import type { Party } from '../../common/caller';
import type { AlertRule, Assessment, Wording } from '../alert-rule';
import { workspaceParty } from '../alert-rule';
import { Check } from '../checks/check';

interface State {
  readonly target: Party;
  /** Whether SCIM is on and a provider has used it. */
  readonly isInUse: boolean;
  readonly credentials: readonly Pick<LiveCredential, 'scope' | 'expiresAt'>[];
}

@Injectable()
export class NoCredentialRule implements AlertRule<State> {
  readonly kind = 'no_credential';

  constructor(private readonly credentials: LiveCredentialsRepository) {}

  async read(check: Check): Promise<State | undefined> {
    if (!check.concerns('token.*', 'client.*', 'workspace.updated')) return undefined;
    const { context, input } = check;
    return {
      target: workspaceParty(context.workspace),
      isInUse: context.workspace.settings.scimEnabled && input.lastRequestAt !== null,
      credentials: await check.once('credentials', () => this.credentials.findAll(context)),
    };
  }

  assess({ target, isInUse, credentials }: State, now: number): Assessment<object> {
    const ends = credentials
      .filter(({ scope }) => scope === 'scim')
      .map(({ expiresAt }) => (expiresAt === null ? Infinity : Date.parse(expiresAt)));
    const lastEnd = Math.max(...ends);
    return {
      findings: isInUse && lastEnd <= now ? [{ target, facts: {} }] : [],
      changesAt: [lastEnd],
    };
  }

  describe(): Wording {
    return {
      detail:
        'Every token and client for provisioning has expired or was revoked. Nothing is being provisioned, so people who leave keep their access. ' +
        'Create a token, and enter it at the identity provider.',
      action: 'create_token',
    };
  }
}
