import { Injectable } from '@nestjs/common';
import { USER_IDS } from '../../schema/ids';
import { userParty } from '../../users/user';
import { UsersRepository } from '../../users/users.repository';
import type { AlertRule, Assessment, Reader, Wording } from '../alert-rule';
import { targetOf } from '../alert-rule';
import { Alert } from '../alert.entity';
import { Check } from '../checks/check';

interface State {
  readonly owner?: { readonly id: number; readonly isActive: boolean };
}

@Injectable()
export class OwnerInactiveRule implements AlertRule<State> {
  readonly kind = 'owner_inactive';

  constructor(private readonly users: UsersRepository) {}

  async read(check: Check): Promise<State | undefined> {
    const { ownerId } = check.context.workspace;
    if (ownerId === null) return undefined;
    if (!check.concerns('workspace.owner_changed') && !check.input.userIds.includes(ownerId))
      return undefined;
    const owner = await this.users.findById(check.context, USER_IDS.format(ownerId));
    return { owner: owner && { id: owner.id, isActive: owner.licence.active } };
  }

  assess({ owner }: State): Assessment<object> {
    if (!owner || owner.isActive) return { findings: [] };
    const target = userParty(owner.id);
    return { findings: [{ target, userIds: [target.id], facts: {} }] };
  }

  describe(alert: Alert, { isCustomer, nameOf }: Reader): Wording {
    return {
      detail:
        `${nameOf(targetOf(alert))} owns the workspace, and has been deactivated. ` +
        (isCustomer
          ? "Ask the application's support to name a new owner."
          : "Name a new owner in the workspace's settings."),
    };
  }
}
