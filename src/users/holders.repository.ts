import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, type ObjectLiteral, Repository } from 'typeorm';
import { indexKey, nameKey } from '../common/text';
import { Dialect, type Select, type Where } from '../database/dialect';
import { subQuery } from '../database/queries';
import type { WriteContext } from '../database/write-context';
import { User } from './user.entity';

const HAS_NAME = 'user.workspaceId = :workspaceId AND user.userNameKey = :userName';
const HAS_EXTERNAL_ID = 'user.workspaceId = :workspaceId AND user.externalIdKey = :externalId';

export interface Identifiers {
  readonly userName?: string;
  readonly externalId?: string;
}

export interface Holder {
  readonly id: number;
  /** Numbers on SQLite. */
  readonly active: boolean | number;
  readonly managed: boolean | number;
}

export interface Holders {
  readonly ofName?: Holder;
  readonly ofExternalId?: Holder;
}

/** Finds who in a workspace has a `userName` or an `externalId`. */
@Injectable()
export class HoldersRepository {
  private readonly noOneHasEither: string;
  private readonly hasAnyName: string;

  constructor(
    @InjectRepository(User) private readonly users: Repository<User>,
    dialect: Dialect,
  ) {
    const select = (column: string): Select => subQuery(users.createQueryBuilder()).select(column);
    this.noOneHasEither = [HAS_NAME, HAS_EXTERNAL_ID]
      .map((has) => `NOT EXISTS ${select('1').from(User, 'user').where(has).getQuery()}`)
      .join(' AND ');
    // Each name is looked up by itself. Given a list, PostgreSQL before 17 may walk through the workspace.
    const holder = select('holder.id')
      .from(User, 'holder')
      .where('holder.workspaceId = :workspaceId AND holder.userNameKey = wanted.value');
    const holders = select(holder.getQuery()).from<ObjectLiteral>(dialect.jsonTexts(), 'wanted');
    this.hasAnyName = dialect.isInResult('user.id', holders.getQuery());
  }

  /** Both in one round trip. */
  async find({ manager, workspace }: WriteContext, identifiers: Identifiers): Promise<Holders> {
    const holder = (condition: string): Promise<Holder | undefined> =>
      manager
        .createQueryBuilder(User, 'user')
        .select(['user.id AS id', 'user.licence.active AS active', 'user.managed AS managed'])
        .where(condition, parametersOf(workspace.id, identifiers))
        .limit(1)
        .getRawOne();
    const [ofName, ofExternalId] = await Promise.all([
      identifiers.userName === undefined ? undefined : holder(HAS_NAME),
      identifiers.externalId === undefined ? undefined : holder(HAS_EXTERNAL_ID),
    ]);
    return { ofName, ofExternalId };
  }

  /** The ids of those who have one of some names, by each name's key. */
  async idsByName(
    workspaceId: number,
    names: readonly string[],
    manager = this.users.manager,
  ): Promise<Map<string, number>> {
    const rows = await manager
      .createQueryBuilder(User, 'user')
      .select('user.id', 'id')
      .addSelect('user.userNameKey', 'key')
      .where(...this.hasNameKey(workspaceId, names.map(nameKey)))
      .getRawMany<{ id: number; key: string }>();
    return new Map(rows.map(({ id, key }) => [key, id]));
  }

  /** The ids of those who have one of some texts as their `userName` or `externalId`. */
  async knownAs({ manager, workspace }: WriteContext, texts: readonly string[]): Promise<number[]> {
    const [byName, byExternalId] = await Promise.all([
      this.idsByName(workspace.id, texts, manager),
      manager
        .createQueryBuilder(User, 'user')
        .select('user.id', 'id')
        .where({ workspaceId: workspace.id, externalIdKey: In(texts.map(indexKey)) })
        .getRawMany<{ id: number }>(),
    ]);
    return [...byName.values(), ...byExternalId.map(({ id }) => id)];
  }

  /** A condition that `find` would find no one. */
  isUnheld(workspaceId: number, identifiers: Identifiers): Where {
    return [this.noOneHasEither, parametersOf(workspaceId, identifiers)];
  }

  /** A condition on the alias `user`: that they are of the workspace, and their name has one of the keys. */
  hasNameKey(id: number, keys: readonly string[]): Where {
    const workspaceId = String(id);
    return keys.length === 1
      ? [HAS_NAME, { workspaceId, userName: keys[0] }]
      : [this.hasAnyName, { workspaceId, texts: JSON.stringify(keys) }];
  }
}

function parametersOf(workspaceId: number, { userName, externalId }: Identifiers): ObjectLiteral {
  return {
    workspaceId: String(workspaceId),
    userName: userName === undefined ? null : nameKey(userName),
    externalId: externalId === undefined ? null : indexKey(externalId),
  };
}
