import { Injectable } from '@nestjs/common';
import { LessThanOrEqual, MoreThan } from 'typeorm';
import { Dialect } from '../../database/dialect';
import { deleteWhere, idsOf } from '../../database/queries';
import { insertAll } from '../../database/row-writes';
import type { WriteContext } from '../../workspaces/write-context';
import { MAX_USER_IDS } from '../alert.entity';
import { Removal } from './removal.entity';

const KEY = ['recent_removals', 'workspace_id', 'user_id'] as const;

export interface RemovalCounts {
  readonly recent: number;
  /** Those that are marked as part of a mass removal, however old. */
  readonly mass: number;
  /** The recent ones that are not. */
  readonly unmarked: number;
}

@Injectable()
export class RemovalsRepository {
  constructor(private readonly dialect: Dialect) {}

  async of({ manager, workspace }: WriteContext, userIds: readonly number[]): Promise<Removal[]> {
    if (userIds.length === 0) return [];
    return manager
      .createQueryBuilder(Removal, 'removal')
      .where(...this.dialect.hasKeyAmong(KEY, workspace.id, userIds))
      .getMany();
  }

  /** Forgets some users' removals, and adds others. */
  async replace(
    { manager, workspace }: WriteContext,
    userIds: readonly number[],
    removals: readonly Removal[],
  ): Promise<void> {
    if (userIds.length === 0) return;
    await deleteWhere(manager, Removal, this.dialect.hasKeyAmong(KEY, workspace.id, userIds));
    await insertAll(manager, Removal, removals);
  }

  hasDeletedUsers({ manager, workspace }: WriteContext): Promise<boolean> {
    return manager
      .createQueryBuilder(Removal, 'removal')
      .where({ workspaceId: workspace.id })
      .andWhere('removal.nameDigest IS NOT NULL')
      .getExists();
  }

  /** Returns how many there were. */
  async deleteNamed(
    { manager, workspace }: WriteContext,
    digests: readonly string[],
  ): Promise<number> {
    const { affected } = await manager
      .createQueryBuilder()
      .delete()
      .from(Removal)
      .where({ workspaceId: workspace.id })
      .andWhere(...this.dialect.isAmongTexts('nameDigest', digests))
      .execute();
    return affected ?? 0;
  }

  async count({ manager, workspace }: WriteContext, since: string): Promise<RemovalCounts> {
    const counts = await manager
      .createQueryBuilder(Removal, 'removal')
      .select('COUNT(CASE WHEN removal.time > :since THEN 1 END)', 'recent')
      .addSelect('COUNT(CASE WHEN removal.isMass THEN 1 END)', 'mass')
      .addSelect(
        'COUNT(CASE WHEN removal.time > :since AND NOT removal.isMass THEN 1 END)',
        'unmarked',
      )
      .where({ workspaceId: workspace.id })
      .setParameter('since', since)
      .getRawOne<RemovalCounts>();
    return counts ?? { recent: 0, mass: 0, unmarked: 0 };
  }

  async markMassSince({ manager, workspace }: WriteContext, since: string): Promise<void> {
    await manager.update(
      Removal,
      { workspaceId: workspace.id, time: MoreThan(since), isMass: false },
      { isMass: true },
    );
  }

  firstOfMass({ manager, workspace }: WriteContext): Promise<number[]> {
    return idsOf(
      manager
        .createQueryBuilder(Removal, 'removal')
        .select('removal.userId', 'id')
        .where({ workspaceId: workspace.id, isMass: true })
        .orderBy('removal.userId')
        .limit(MAX_USER_IDS),
    );
  }

  /** Keeps those of a mass removal. */
  async expire({ manager, workspace }: WriteContext, until: string): Promise<void> {
    await manager.delete(Removal, {
      workspaceId: workspace.id,
      isMass: false,
      time: LessThanOrEqual(until),
    });
  }

  async deleteAll({ manager, workspace }: WriteContext): Promise<void> {
    await manager.delete(Removal, { workspaceId: workspace.id });
  }

  async forgetName({ manager, workspace }: WriteContext, userId: number): Promise<void> {
    await manager.update(Removal, { workspaceId: workspace.id, userId }, { nameDigest: null });
  }
}
