import { Injectable } from '@nestjs/common';
import { unique } from '../../common/collections';
import { flatMapEach, inSlices } from '../../common/work';
import { UsersRepository } from '../../users/users.repository';
import type { WriteContext } from '../../workspaces/write-context';
import { Check } from '../checks/check';
import type { Identity } from './twins';
import { areTwins, identityOfProfile } from './twins';
import { TwinsRepository } from './twins.repository';

export type Pair = readonly [Identity, Identity];

/** Finds the twins of the users who have changed. No other user is looked at. */
@Injectable()
export class TwinsService {
  constructor(
    private readonly twins: TwinsRepository,
    private readonly users: UsersRepository,
  ) {}

  /** The twins of the check's users, active or not. A pair is there twice if both have changed. */
  ofChanged(check: Check): Promise<Pair[]> {
    const { context, input } = check;
    return check.once('twins', async () => {
      if (input.comparedIds.length === 0) return [];
      const sharers = await this.identitiesOf(
        context,
        await this.twins.sharers(context, input.comparedIds),
      );
      return this.of(context, [...sharers.values()]);
    });
  }

  /** Each pair has one of the identities first. They need not be those of present users. */
  async of(context: WriteContext, identities: readonly Identity[]): Promise<Pair[]> {
    if (identities.length === 0) return [];
    const candidates = await this.twins.candidates(context, identities);
    const others = await this.identitiesOf(context, unique([...candidates.values()].flat()));
    return inSlices(
      flatMapEach(candidates, ([identity, ids]) =>
        ids
          .flatMap((id) => others.get(id) ?? [])
          .filter((other) => areTwins(identity, other))
          .map((other): Pair => [identity, other]),
      ),
    );
  }

  private async identitiesOf(
    context: WriteContext,
    ids: readonly number[],
  ): Promise<Map<number, Identity>> {
    const identities = new Map<number, Identity>();
    for await (const users of this.users.inBatches(context, ids))
      for (const { id, profile, licence, managed } of users)
        identities.set(id, await inSlices(identityOfProfile(id, profile, licence.active, managed)));
    return identities;
  }
}
