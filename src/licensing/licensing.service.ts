import { Injectable } from '@nestjs/common';
import { Refusal } from '../audit/refusals.service';
import { fold } from '../common/text';
import { Database } from '../database/database';
import type { UserType } from '../database/entities/workspace.entity';
import { workspaceById } from '../database/workspace.queries';
import type { Party, WriteContext } from '../database/write-context';
import type { Licence } from './licence.policy';
import { byUserType, SEAT_COLUMNS } from './plan';

export type Seats = Record<UserType, { limit: number | null; used: number }>;

/** Counts seats. The counts are on the workspace's row, so the write lock keeps them exact. */
@Injectable()
export class LicensingService {
  constructor(private readonly database: Database) {}

  async seats(workspaceId: number): Promise<Seats> {
    const workspace = await workspaceById(this.database, workspaceId);
    return byUserType((type) => ({
      limit: workspace[SEAT_COLUMNS[type].limit],
      used: workspace[SEAT_COLUMNS[type].used],
    }));
  }

  moveSeat({ workspace }: WriteContext, from: Licence | undefined, to: Licence | undefined): void {
    if (from?.active) workspace[SEAT_COLUMNS[from.userType].used] -= 1;
    if (to?.active) workspace[SEAT_COLUMNS[to.userType].used] += 1;
  }

  /** For a user who does not exist yet, the event's target is the workspace. */
  refusal(
    { workspace }: WriteContext,
    userType: UserType,
    userName: string,
    user?: Party,
  ): Refusal {
    const limit = workspace[SEAT_COLUMNS[userType].limit];
    const reason =
      `No ${userType} seat is free: the plan's limit is ${String(limit)}. ` +
      `Deactivate a ${userType} user, send another userType, or have the limit raised.`;
    return new Refusal(reason, {
      type: 'license.refused',
      target: user ?? { type: 'workspace', id: workspace.slug },
      details: { userName, userType, limit, reason },
      identity: [fold(userName), userType, limit],
    });
  }
}
