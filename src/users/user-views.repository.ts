import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import { Repository } from 'typeorm';
import { inOrderOf } from '../common/collections';
import { LIMITS } from '../common/limits';
import { indexKey } from '../common/text';
import { Dialect, type Select } from '../database/dialect';
import { type Condition, isEquality } from '../filter/condition';
import { FilterTranslator } from '../filter/filter.translator';
import type { Hit, Page, Search } from '../filter/paging/page';
import { Paginator } from '../filter/paging/paginator.service';
import { isLookup } from '../filter/resource.mapping';
import { nameOf } from '../schema/attribute';
import { linksIn } from '../schema/ids';
import { HoldersRepository } from './holders.repository';
import type { UserView } from './user';
import { type Profile, User } from './user.entity';
import { USER_MAPPING } from './user.mapping';
import { groupsColumn, idsWithinLimit, SMALL_PROFILE_BYTES } from './users.repository';

/** This many users fit a page whatever their size, so a look-up may load them unseen. */
const SAFE_COUNT = LIMITS.pageBytes / LIMITS.storedUserBytes;

interface Row extends Pick<UserView, 'id' | 'version' | 'createdAt' | 'modifiedAt'> {
  readonly profile: string;
  readonly groups: string | null;
  readonly active: boolean | number;
  readonly userType: string;
}

/** Searches users for SCIM. It reads raw rows of a few columns: making entities would be a third of a page's cost. */
@Injectable()
export class UserViewsRepository {
  private readonly columns: string[];
  /** The same without the id, and with null for a profile that could take a page past its limit. */
  private readonly eagerColumns: string[];

  /** For each workspace. Look-ups by name that arrive together share a statement, and no answer is kept. */
  private readonly byName = new LRUCache<number, DataLoader<string, UserView[]>>({
    max: 1000,
    memoMethod: (workspaceId) =>
      new DataLoader((keys) => this.findNamed(workspaceId, keys), {
        cache: false,
        maxBatchSize: SAFE_COUNT,
      }),
  });

  constructor(
    @InjectRepository(User) private readonly users: Repository<User>,
    private readonly translator: FilterTranslator,
    private readonly paginator: Paginator,
    private readonly dialect: Dialect,
    private readonly holders: HoldersRepository,
  ) {
    const others = [
      ...['version', 'createdAt', 'modifiedAt'].map((name) => `user.${name} AS "${name}"`),
      ...['active', 'userType'].map((name) => `user.licence.${name} AS "${name}"`),
      `${groupsColumn(users, dialect)} AS "groups"`,
    ];
    this.columns = ['user.id AS id', 'user.profile AS profile', ...others];
    this.eagerColumns = [
      `CASE WHEN ${USER_MAPPING.size} <= ${SMALL_PROFILE_BYTES} THEN user.profile END AS profile`,
      ...others,
    ];
  }

  async search(workspaceId: number, search: Search): Promise<Page<UserView>> {
    const { condition, sortBy, window } = search;
    // The call that providers make most is one statement.
    if (condition && isLookup(USER_MAPPING, condition) && !sortBy && 'offset' in window) {
      const found = await this.lookUp(workspaceId, condition);
      if (found.length < SAFE_COUNT)
        return {
          total: found.length,
          items: found.slice(window.offset, window.offset + window.limit),
        };
    }
    const page = await this.paginator.page(USER_MAPPING, workspaceId, {
      ...search,
      eager: this.eagerColumns,
    });
    const { items } = page;
    return {
      ...page,
      items: items.every(isLoaded) ? items.map(toView) : await this.findHits(workspaceId, items),
    };
  }

  /** In the order given. A user who was deleted since the search is left out. */
  async findHits(workspaceId: number, hits: readonly Hit[]): Promise<UserView[]> {
    if (hits.length === 0) return [];
    const ids = idsWithinLimit(hits);
    const rows = await this.select()
      .where({ workspaceId })
      .andWhere(...this.dialect.isAmong('user.id', ids))
      .getRawMany<Row>();
    return inOrderOf(ids, rows.map(toView));
  }

  /** Up to `SAFE_COUNT` users, in the order of their ids. */
  private async lookUp(workspaceId: number, condition: Condition): Promise<UserView[]> {
    if (isEquality(condition) && nameOf(condition.path) === 'userName')
      return this.byName.memo(workspaceId).load(indexKey(condition.key));
    const query = this.translator.where(this.select(), USER_MAPPING, workspaceId, condition);
    return (await query.limit(SAFE_COUNT).getRawMany<Row>())
      .map(toView)
      .sort((a, b) => a.id - b.id);
  }

  /** For each key, the user whose name has it, or no one. */
  private async findNamed(workspaceId: number, keys: readonly string[]): Promise<UserView[][]> {
    const rows = await this.select()
      .addSelect('user.userNameKey AS "key"')
      .where(...this.holders.hasNameKey(workspaceId, keys))
      .getRawMany<Row & { key: string }>();
    return keys.map((key) => rows.filter((row) => row.key === key).map(toView));
  }

  private select(): Select {
    return this.users.createQueryBuilder('user').select(this.columns);
  }
}

function isLoaded(hit: Hit): hit is Hit & Row {
  return 'profile' in hit && hit.profile !== null;
}

function toView({
  id,
  profile,
  groups,
  active,
  userType,
  version,
  createdAt,
  modifiedAt,
}: Row): UserView {
  return {
    id,
    profile: JSON.parse(profile) as Profile,
    groups: linksIn(groups),
    licence: { active: Boolean(active), userType },
    version,
    createdAt,
    modifiedAt,
  };
}
