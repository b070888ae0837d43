import { Injectable } from '@nestjs/common';
import { textOf } from '../../common/json';
import { fold } from '../../common/text';
import { Keyring } from '../../config/keyring';
import { USER_IDS } from '../../schema/ids';
import { UsersRepository } from '../../users/users.repository';
import { ChangesRepository } from '../checks/changes.repository';
import type { Change } from '../checks/check';
import { Check } from '../checks/check';
import { RemovalsRepository } from './removals.repository';

/** Entra ID puts the user's object id before their name when it deactivates them. */
const SOFT_DELETE_PREFIX = /^[0-9a-f]{32}/;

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
    const lastChanges = byUser([...removed, ...check.changesOf('user.reactivated')]);
    const stillOut = [...lastChanges].filter(([, { type }]) => type !== 'user.reactivated');
    await this.removals.replace(
      context,
      [...lastChanges.keys()],
      stillOut.map(([userId, { time }]) => ({
        workspaceId: context.workspace.id,
        userId,
        time,
        nameDigest: null,
        isMass: false,
      })),
    );
    await this.rememberDeleted(check);
    const returned = await this.forgetRecreated(check);
    return { hasChanged: lastChanges.size + returned > 0, latest: removed.at(-1)?.time };
  }

  /** A name that is deleted again was back in between, so each counts once. */
  private async rememberDeleted(check: Check): Promise<void> {
    const { context } = check;
    const deletions = byUser(check.changesOf('user.deleted'));
    const removals = await this.removals.of(context, [...deletions.keys()]);
    if (removals.length === 0) return;
    const byName = new Map(
      removals.map((removal) => {
        const name = textOf(deletions.get(removal.userId)?.details?.userName);
        return [this.digestOf(name ?? String(removal.userId)), removal];
      }),
    );
    await this.removals.deleteNamed(context, [...byName.keys()]);
    await this.removals.replace(
      context,
      removals.map(({ userId }) => userId),
      [...byName].map(([nameDigest, removal]) => ({ ...removal, nameDigest })),
    );
  }

  /** Returns how many deleted users are back under a new id. */
  private async forgetRecreated(check: Check): Promise<number> {
    const { context } = check;
    const ids = [...byUser(check.changesOf('user.created', 'user.reactivated')).keys()];
    if (ids.length === 0 || !(await this.removals.hasDeletedUsers(context))) return 0;
    const digests: string[] = [];
    for await (const users of this.users.inBatches(context, ids))
      for (const { profile, licence } of users)
        if (licence.active) digests.push(this.digestOf(profile.userName));
    return this.removals.deleteNamed(context, digests);
  }

  private digestOf(userName: string): string {
    return this.keyring.digest(`removed ${fold(userName).replace(SOFT_DELETE_PREFIX, '')}`);
  }
}

/** The last change of each user. */
function byUser(changes: readonly Change[]): Map<number, Change> {
  return new Map(
    changes
      .toSorted((a, b) => a.seq - b.seq)
      .map((change) => [USER_IDS.orNone(change.targetId), change]),
  );
}
