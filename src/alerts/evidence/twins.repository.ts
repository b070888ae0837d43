import { Injectable, Type } from '@nestjs/common';
import { MoreThan, ObjectLiteral } from 'typeorm';
import { chunks, unique } from '../../common/collections';
import { pace } from '../../common/work';
import type { Select } from '../../database/dialect';
import { Dialect } from '../../database/dialect';
import { bind, idsOf, subQuery } from '../../database/queries';
import { WHOLE_WORKSPACE } from '../../filter/filter.translator';
import { UserEmail } from '../../users/user-email.entity';
import { User } from '../../users/user.entity';
import type { WriteContext } from '../../workspaces/write-context';
import type { Identity } from './twins';

/** An address or `externalId` that more users have identifies no one, and is not compared. */
const MAX_HOLDERS = 20;

interface KeyIndex {
  readonly entity: Type;
  readonly key: string;
  readonly userId: string;
}

const NAMES: KeyIndex = { entity: User, key: 'userNameKey', userId: 'id' };
const ADDRESSES: KeyIndex = { entity: UserEmail, key: 'valueKey', userId: 'userId' };
const EXTERNAL_IDS: KeyIndex = { entity: User, key: 'externalIdKey', userId: 'id' };

/** Finds users who have an identifier in common. Every look-up is by index. */
@Injectable()
export class TwinsRepository {
  constructor(private readonly dialect: Dialect) {}

  /** Those of some users who share an identifier with anyone. Usually none does, and none has to be loaded. */
  sharers({ manager, workspace }: WriteContext, ids: readonly number[]): Promise<number[]> {
    const query = manager.createQueryBuilder(User, 'user').select('user.id', 'id');
    // A sub-query with a limit is looked up for each user. PostgreSQL may answer EXISTS by reading a whole table.
    const finds = (found: Select): string => `${found.select('1').limit(1).getQuery()} IS NOT NULL`;
    const isShared = (index: KeyIndex, key: string): string =>
      finds(holders(query, index, key).andWhere(`holder.${index.userId} <> user.id`));
    const address = this.dialect.jsonText(
      'entry.value',
      bind(query, this.dialect.jsonPath(['value'])),
    );
    const entries = this.dialect.jsonElements(
      'user.search',
      bind(query, this.dialect.jsonPath(['emails'])),
    );
    const sharedAddress = subQuery(query)
      .from<ObjectLiteral>(entries, 'entry')
      .where(
        `${address} <> user.userNameKey AND (${isShared(ADDRESSES, address)} OR ${isShared(NAMES, address)})`,
      );
    const ways = [
      isShared(EXTERNAL_IDS, 'user.externalIdKey'),
      isShared(ADDRESSES, 'user.userNameKey'),
      finds(sharedAddress),
    ];
    return idsOf(
      query
        .where(...this.dialect.isAmong('user.id', ids))
        .andWhere(`(${ways.join(' OR ')})`, { workspaceId: String(workspace.id) }),
    );
  }

  /** For each of some identities, the ids of the users who have one of its identifiers. */
  async candidates(
    context: WriteContext,
    identities: readonly Identity[],
  ): Promise<Map<Identity, number[]>> {
    const addresses = unique(identities.flatMap((identity) => identity.addresses));
    const byName = await this.holdersOf(context, NAMES, addresses);
    const byAddress = await this.holdersOf(context, ADDRESSES, addresses);
    const byExternalId = await this.holdersOf(
      context,
      EXTERNAL_IDS,
      unique(identities.flatMap(({ externalId }) => externalId ?? [])),
    );
    return new Map(
      identities.map((identity) => {
        const ids = [
          ...(byExternalId.get(identity.externalId ?? '') ?? []),
          ...identity.addresses.flatMap((key) => [
            ...(byName.get(key) ?? []),
            ...(byAddress.get(key) ?? []),
          ]),
        ];
        return [identity, unique(ids).filter((id) => id !== identity.id)];
      }),
    );
  }

  idsAfter({ manager, workspace }: WriteContext, after: number, limit: number): Promise<number[]> {
    return idsOf(
      manager
        .createQueryBuilder(User, 'user')
        .select('user.id', 'id')
        .where({ workspaceId: workspace.id, id: MoreThan(after) })
        .andWhere(`user.${WHOLE_WORKSPACE}`)
        .orderBy('user.id')
        .limit(limit),
    );
  }

  private async holdersOf(
    { manager, workspace }: WriteContext,
    index: KeyIndex,
    keys: readonly string[],
  ): Promise<Map<string, number[]>> {
    const found = new Map<string, number[]>();
    for (const some of chunks(keys, 500)) {
      const query = manager.createQueryBuilder() as Select;
      const first = holders(query, index, 'wanted.value')
        .select(`holder.${index.userId}`, 'id')
        .limit(MAX_HOLDERS + 1);
      const ids = subQuery(query)
        .select("string_agg(CAST(few.id AS text), ',')")
        .from<ObjectLiteral>(first.getQuery(), 'few');
      const rows = await query
        .select('wanted.value', 'key')
        .addSelect(ids.getQuery(), 'ids')
        .from(this.dialect.jsonTexts(), 'wanted')
        .setParameters({ workspaceId: String(workspace.id), texts: JSON.stringify(some) })
        .getRawMany<{ key: string; ids: string | null }>();
      for (const { key, ids: list } of rows) {
        const holderIds = list?.split(',').map(Number) ?? [];
        if (holderIds.length <= MAX_HOLDERS) found.set(key, holderIds);
      }
      await pace();
    }
    return found;
  }
}

function holders(parent: Select, { entity, key }: KeyIndex, value: string): Select {
  return subQuery(parent)
    .from<ObjectLiteral>(entity, 'holder')
    .where(`holder.workspaceId = :workspaceId AND holder.${key} = ${value}`);
}
