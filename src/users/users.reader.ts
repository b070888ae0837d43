import { Injectable } from '@nestjs/common';
import { Fault } from '../common/fault';
import { LIMITS } from '../common/limits';
import { nameKey } from '../common/text';
import { Database } from '../database/database';
import type { Reader } from '../database/engine';
import type { UserRow } from '../database/entities/user.entity';
import type { Subject } from '../database/read-ahead';
import type { Link } from '../groups/group';
import { Finder } from '../query/finder.service';
import type { Page, Query } from '../query/paging';
import type { Storage } from '../query/storage';
import { USER_IDS } from '../schema/ids';
import { type ListedUser, parsed, type User } from './user';
import { GROUPS_OF_USER, userStorage } from './user.storage';

/** A full page of profiles this size is half of what a page may hold. */
const SMALL_PROFILE_BYTES = 16 * 1024;

interface ReadRow extends Omit<UserRow, 'profile'> {
  /** In a list, null for a large profile: those are loaded only once their sum is known to fit. */
  readonly profile: string | null;
  readonly links: string | null;
}

/** Reads users. There is no way to ask without a workspace. */
@Injectable()
export class UsersReader {
  readonly storage: Storage;
  private readonly columns: string;
  private readonly listColumns: string;
  private readonly withIds: string;

  constructor(
    private readonly database: Database,
    private readonly finder: Finder,
  ) {
    this.storage = userStorage(database.dialect);
    const common = `r.id, r.active, r.user_type, r.user_type_origin, r.role, r.version, r.created_at, r.modified_at,
      (SELECT ${database.dialect.jsonPairs('m.group_id', 'g.display_name')} ${GROUPS_OF_USER}) AS links`;
    this.columns = `${common}, r.profile`;
    this.listColumns = `${common}, CASE WHEN octet_length(r.profile) <= ${SMALL_PROFILE_BYTES} THEN r.profile END AS profile`;
    this.withIds = `FROM users r WHERE ${database.dialect.isAmong('r.id', ':ids')} AND r.workspace_id = :workspaceId`;
  }

  async get(workspaceId: number, id: string): Promise<User> {
    const [row] = await this.database.all<ReadRow>(
      `SELECT ${this.columns} FROM users r WHERE r.id = :id AND r.workspace_id = :workspaceId`,
      { id: USER_IDS.orNone(id), workspaceId },
    );
    if (!row) throw USER_IDS.notFound(id);
    return parsed(toListed(row));
  }

  /** A user, for a write to read. */
  subject(id: string): Subject<ListedUser> {
    return { key: String(USER_IDS.orNone(id)), readAll: this.readAll };
  }

  /** The user who has a name, in any case or Unicode form: a list of one, or of none. */
  async named(workspaceId: number, userName: string): Promise<User[]> {
    const rows = await this.database.all<ReadRow>(
      `SELECT ${this.columns} FROM users r WHERE r.workspace_id = :workspaceId AND r.user_name_key = :key`,
      { workspaceId, key: nameKey(userName.trim()) },
    );
    return rows.map(toListed).map(parsed);
  }

  async getMany(workspaceId: number, ids: readonly number[]): Promise<ListedUser[]> {
    const [size] = await this.database.all<{ bytes: number | null }>(
      `SELECT SUM(octet_length(r.profile)) AS bytes ${this.withIds}`,
      { ids, workspaceId },
    );
    if ((size?.bytes ?? 0) > LIMITS.pageBytes) {
      throw new Fault(
        'too-costly',
        `The page is past the limit of ${LIMITS.pageBytes / 2 ** 20} MiB. Ask for fewer users at a time.`,
      );
    }
    return this.listed(this.database, workspaceId, ids);
  }

  async find(workspaceId: number, query: Query): Promise<Page<ListedUser>> {
    const page = await this.finder.find<ReadRow>(
      { workspaceId, storage: this.storage, columns: this.listColumns },
      query,
    );
    const largeIds = page.items.filter(({ profile }) => profile === null).map(({ id }) => id);
    if (largeIds.length === 0) return { ...page, items: page.items.map(toListed) };
    const large = new Map(
      (await this.getMany(workspaceId, largeIds)).map((user) => [user.id, user]),
    );
    return {
      ...page,
      items: page.items.flatMap((row) =>
        row.profile === null ? (large.get(row.id) ?? []) : toListed(row),
      ),
    };
  }

  private readonly readAll: Subject<ListedUser>['readAll'] = async (tx, workspaceId, keys) => {
    const users = await this.listed(tx, workspaceId, keys.map(Number));
    return new Map(users.map((user) => [String(user.id), user]));
  };

  private async listed(
    reader: Reader,
    workspaceId: number,
    ids: readonly number[],
  ): Promise<ListedUser[]> {
    const sql = `SELECT ${this.columns} ${this.withIds}`;
    return (await reader.all<ReadRow>(sql, { ids, workspaceId })).map(toListed);
  }
}

function toListed(row: ReadRow): ListedUser {
  return {
    id: row.id,
    profile: row.profile ?? '{}',
    licence: { active: row.active, userType: row.user_type, origin: row.user_type_origin },
    role: row.role,
    groups: row.links === null ? [] : (JSON.parse(row.links) as Link[]),
    version: row.version,
    createdAt: row.created_at,
    modifiedAt: row.modified_at,
  };
}
