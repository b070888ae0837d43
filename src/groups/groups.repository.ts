import { Injectable } from '@nestjs/common';
import { indexKey, nameKey } from '../common/text';
import { Database } from '../database/database';
import type { Reader } from '../database/engine';
import { GroupRow } from '../database/entities/group.entity';
import type { WriteContext } from '../database/write-context';
import { Finder } from '../query/finder.service';
import type { Page, Query } from '../query/paging';
import type { Storage } from '../query/storage';
import { GROUP } from '../schema/group.schema';
import { GROUP_IDS } from '../schema/ids';
import { searchDocument } from '../schema/keys';
import type { Group, GroupProfile } from './group';
import { groupStorage } from './group.storage';

const COLUMNS =
  'r.id, r.display_name, r.external_id, r.member_count, r.version, r.created_at, r.modified_at';

@Injectable()
export class GroupsRepository {
  readonly storage: Storage;

  constructor(
    private readonly database: Database,
    private readonly finder: Finder,
  ) {
    this.storage = groupStorage(database.dialect);
  }

  async get(workspaceId: number, id: string, reader: Reader = this.database): Promise<Group> {
    const [row] = await reader.all<GroupRow>(
      `SELECT ${COLUMNS} FROM user_groups r WHERE r.id = :id AND r.workspace_id = :workspaceId`,
      { id: GROUP_IDS.orNone(id), workspaceId },
    );
    if (!row) throw GROUP_IDS.notFound(id);
    return toGroup(row);
  }

  async getMany(workspaceId: number, ids: readonly number[]): Promise<Group[]> {
    const rows = await this.database.all<GroupRow>(
      `SELECT ${COLUMNS} FROM user_groups r
       WHERE ${this.database.dialect.isAmong('r.id', ':ids')} AND r.workspace_id = :workspaceId`,
      { ids, workspaceId },
    );
    return rows.map(toGroup);
  }

  async find(workspaceId: number, query: Query): Promise<Page<Group>> {
    const page = await this.finder.find<GroupRow>(
      { workspaceId, storage: this.storage, columns: COLUMNS },
      query,
    );
    return { ...page, items: page.items.map(toGroup) };
  }

  /** The id of the group that has this name, in any case. */
  async holderOf(
    { tx, workspace }: WriteContext,
    displayName: string,
  ): Promise<number | undefined> {
    const [row] = await tx.all<{ id: number }>(
      'SELECT id FROM user_groups WHERE workspace_id = :workspace AND display_name_key = :key',
      { workspace: workspace.id, key: nameKey(displayName) },
    );
    return row?.id;
  }

  async insert({ tx, workspace, now }: WriteContext, profile: GroupProfile): Promise<Group> {
    const [row] = await tx.returning<{ id: number }>(
      `INSERT INTO user_groups (workspace_id, display_name, display_name_key, external_id, external_id_key,
         search, member_count, version, created_at, modified_at)
       VALUES (:workspace, :display_name, :display_name_key, :external_id, :external_id_key, :search, 0, 1, :now, :now)
       RETURNING id`,
      { ...profileColumns(profile), workspace: workspace.id, now },
    );
    if (!row) throw new Error('An insert returned no id');
    workspace.group_count += 1;
    return { id: row.id, profile, memberCount: 0, version: 1, createdAt: now, modifiedAt: now };
  }

  update({ tx }: WriteContext, before: Group, after: Group): void {
    tx.update(GroupRow, after.id, {
      ...(after.profile !== before.profile && profileColumns(after.profile)),
      member_count: after.memberCount,
      version: after.version,
      modified_at: after.modifiedAt,
    });
  }

  async delete({ tx, workspace }: WriteContext, { id }: Group): Promise<void> {
    await tx.run('DELETE FROM user_groups WHERE id = :id', { id });
    workspace.group_count -= 1;
    workspace.group_deletions += 1;
  }
}

function profileColumns(profile: GroupProfile): Partial<GroupRow> {
  const { displayName, externalId } = profile;
  return {
    display_name: displayName,
    display_name_key: nameKey(displayName),
    external_id: externalId ?? null,
    external_id_key: externalId === undefined ? null : indexKey(externalId),
    search: JSON.stringify(searchDocument(GROUP.root, { ...profile })),
  };
}

function toGroup(row: GroupRow): Group {
  return {
    id: row.id,
    profile: {
      displayName: row.display_name,
      ...(row.external_id !== null && { externalId: row.external_id }),
    },
    memberCount: row.member_count,
    version: row.version,
    createdAt: row.created_at,
    modifiedAt: row.modified_at,
  };
}
