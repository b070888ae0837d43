import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import type { WriteContext } from '../database/write-context';
import type { Condition } from '../query/condition';
import { ConditionTranslator, Parameters } from '../query/condition.translator';
import type { Group, Link } from './group';
import { GroupsRepository } from './groups.repository';

const MAX_QUICK_MEMBERS = 2000;

interface Id {
  readonly id: number;
}

/** Membership is rows, so changing one member reads none of the others. */
@Injectable()
export class MembershipsRepository {
  constructor(
    private readonly database: Database,
    private readonly groups: GroupsRepository,
  ) {}

  /** The members of each group that has any, by the group's id. */
  async membersOf(workspaceId: number, groups: readonly Group[]): Promise<Map<number, Link[]>> {
    const { dialect } = this.database;
    const sql = `SELECT m.group_id AS id, ${dialect.jsonPairs('m.user_id', 'u.user_name')} AS members
      FROM group_members m JOIN users u ON u.id = m.user_id
      WHERE ${dialect.isAmong('m.group_id', ':ids')} GROUP BY m.group_id`;
    const params = { ids: groups.map(({ id }) => id) };
    const size = groups.reduce((sum, group) => sum + group.memberCount, 0);
    if (size === 0) return new Map();
    const rows = await (size > MAX_QUICK_MEMBERS
      ? this.database.scan<Id & { members: string }>(workspaceId, sql, params)
      : this.database.all<Id & { members: string }>(sql, params));
    return new Map(rows.map(({ id, members }) => [id, JSON.parse(members) as Link[]]));
  }

  async memberIds({ tx }: WriteContext, group: number): Promise<number[]> {
    return idsOf(
      await tx.all<Id>('SELECT user_id AS id FROM group_members WHERE group_id = :group', {
        group,
      }),
    );
  }

  /** Of the members and of the users about to join, those for whom a condition on an entry holds. */
  async matching(
    { tx, workspace }: WriteContext,
    group: number,
    joining: number[],
    where: Condition,
  ): Promise<number[]> {
    const { dialect } = this.database;
    const parameters = new Parameters();
    const condition = new ConditionTranslator(
      this.groups.storage,
      dialect,
      parameters.bind,
    ).onEntry('members', where);
    const rows = await tx.all<Id>(
      `SELECT u.id FROM (
         SELECT user_id FROM group_members WHERE group_id = :group
         UNION SELECT id FROM users WHERE ${dialect.isAmong('id', ':joining')}
       ) m JOIN users u ON u.id = m.user_id
       WHERE u.workspace_id = :workspace AND ${dialect.inTime} AND ${condition}`,
      { ...parameters.values, group, joining, workspace: workspace.id },
    );
    return idsOf(rows);
  }

  /** Those of the ids that are users of this workspace. */
  async existingUsers({ tx, workspace }: WriteContext, ids: readonly number[]): Promise<number[]> {
    const rows = await tx.all<Id>(
      `SELECT id FROM users WHERE ${this.database.dialect.isAmong('id', ':ids')} AND workspace_id = :workspace`,
      { ids, workspace: workspace.id },
    );
    return idsOf(rows);
  }

  /** Returns the users who were not members before. */
  async insert(
    { tx, workspace }: WriteContext,
    group: number,
    ids: readonly number[],
  ): Promise<number[]> {
    const rows = await tx.returning<Id>(
      `INSERT INTO group_members (group_id, user_id)
       SELECT CAST(:group AS bigint), id FROM users
       WHERE ${this.database.dialect.isAmong('id', ':ids')} AND workspace_id = :workspace
       ON CONFLICT DO NOTHING RETURNING user_id AS id`,
      { group, ids, workspace: workspace.id },
    );
    return idsOf(rows);
  }

  /** Returns the users who were members. */
  async delete({ tx }: WriteContext, group: number, ids: readonly number[]): Promise<number[]> {
    const rows = await tx.returning<Id>(
      `DELETE FROM group_members WHERE group_id = :group AND ${this.database.dialect.isAmong('user_id', ':ids')}
       RETURNING user_id AS id`,
      { group, ids },
    );
    return idsOf(rows);
  }

  /** Takes a user out of every group, and gives each of those a new version. */
  async deleteUser({ tx, now }: WriteContext, user: number): Promise<void> {
    await tx.run(
      `UPDATE user_groups SET member_count = member_count - 1, version = version + 1, modified_at = :now
       WHERE id IN (SELECT group_id FROM group_members WHERE user_id = :user)`,
      { user, now },
    );
    await tx.run('DELETE FROM group_members WHERE user_id = :user', { user });
  }

  /** A user's `groups` is part of the user, so its change is a new version of the user. */
  async touchUsers({ tx, now }: WriteContext, ids: readonly number[]): Promise<void> {
    await tx.run(
      `UPDATE users SET version = version + 1, modified_at = :now WHERE ${this.database.dialect.isAmong('id', ':ids')}`,
      { ids, now },
    );
  }
}

function idsOf(rows: readonly Id[]): number[] {
  return rows.map(({ id }) => id).sort((a, b) => a - b);
}
