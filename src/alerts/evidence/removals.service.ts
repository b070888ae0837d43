import { Injectable } from '@nestjs/common';
import { textOf } from '../../common/json';
import { fold } from '../../common/text';
import { Keyring } from '../../config/keyring';
import { USER_IDS } from '../../schema/ids';
import { UsersRepository } from '../../users/users.repository';
import { ChangesRepository } from '../checks/changes.repository';
import { Check } from '../checks/check';
import { RemovalsRepository } from './removals.repository';

/** Keeps track of whom a provider has removed lately, and of who is back. */
@Injectable()
export class RemovalsService {
  constructor(
    private readonly removals: RemovalsRepository,
    private readonly changes: ChangesRepository,
    private readonly users: UsersRepository,
    private readonly keyring: Keyring,
  ) {}

  /** `latest` is the time of the check's last removal, if it has one. */
  async follow(check: Check): Promise<{ hasChanged: boolean; latest?: string }> {
    const { context } = check;
    // Entra ID deletes a user 30 days after it has deactivated them. That takes no access away.
    const exits = check
      .changesOf('user.deactivated', 'user.deleted')
      .filter(({ type, details }) => type === 'user.deactivated' || details?.active === true);
    const removed = await this.changes.byProvider(context, exits);
    const lastChanges = new Map(
      [...removed, ...check.changesOf('user.reactivated')]
        .sort((a, b) => a.seq - b.seq)
        .map((change) => [USER_IDS.orNone(change.targetId), change]),
    );
    const stillOut = [...lastChanges].filter(([, { type }]) => type !== 'user.reactivated');
    await this.removals.replace(
      context,
      [...lastChanges.keys()],
      stillOut.map(([userId, { time, details }]) => {
        const name = textOf(details?.userName);
        return {
          workspaceId: context.workspace.id,
          userId,
          time,
          nameDigest: name === undefined ? null : this.digestOf(name),
          isMass: false,
        };
      }),
    );
    const returned = await this.forgetRecreated(check);
    return { hasChanged: lastChanges.size + returned > 0, latest: removed.at(-1)?.time };
  }

  /** Returns how many deleted users are back under a new id. */
  private async forgetRecreated(check: Check): Promise<number> {
    const { context } = check;
    const ids = check.changesOf('user.created').map(({ targetId }) => USER_IDS.orNone(targetId));
    if (ids.length === 0 || !(await this.removals.hasDeletedUsers(context))) return 0;
    const digests: string[] = [];
    for await (const users of this.users.inBatches(context, ids))
      for (const { profile, licence } of users)
        if (licence.active) digests.push(this.digestOf(profile.userName));
    return this.removals.deleteNamed(context, digests);
  }

  private digestOf(userName: string): string {
    return this.keyring.digest(`removed ${fold(userName)}`);
  }
}
