import { Injectable } from '@nestjs/common';
import type { Party } from '../../common/caller';
import { DAY_MS } from '../../common/durations';
import { WorkspaceSettings } from '../../workspaces/workspace.entity';
import type { AlertRule, Assessment, Reader, Wording } from '../alert-rule';
import { workspaceParty } from '../alert-rule';
import type { AlertWith } from '../alert.entity';
import { Check } from '../checks/check';
import { when } from '../wording';

interface State {
  readonly target: Party;
  readonly settings: Pick<WorkspaceSettings, 'scimEnabled' | 'silenceDays'>;
  readonly lastRequestAt: string | null;
}

interface Facts {
  readonly since: string;
}

@Injectable()
export class SyncSilentRule implements AlertRule<State, Facts> {
  readonly kind = 'sync_silent';

  read(check: Check): State | undefined {
    if (!check.concerns('workspace.updated')) return undefined;
    const { workspace } = check.context;
    return {
      target: workspaceParty(workspace),
      settings: workspace.settings,
      lastRequestAt: check.input.lastRequestAt,
    };
  }

  assess(
    { target, settings: { scimEnabled, silenceDays }, lastRequestAt: since }: State,
    now: number,
  ): Assessment<Facts> {
    if (!scimEnabled || silenceDays === null || since === null) return { findings: [] };
    const start = Date.parse(since) + silenceDays * DAY_MS;
    return { findings: start <= now ? [{ target, facts: { since } }] : [], changesAt: [start] };
  }

  describe({ facts }: AlertWith<Facts>, { isCustomer }: Reader): Wording {
    return {
      detail:
        `The identity provider has sent nothing since ${when(facts.since)}. If its provisioning has stopped, people who leave keep their access. ` +
        `${isCustomer ? 'Check' : 'Ask the customer to check'} that it is switched on there, and test the connection.`,
    };
  }
}
