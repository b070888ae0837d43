import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, IsNull, MoreThan, Not, Repository } from 'typeorm';
import { Fault } from '../common/fault';
import { SLUG } from '../common/identifiers';
import { quote } from '../common/text';
import { BuiltQuery, entityColumns, toEntity } from '../database/built-query';
import { Dialect } from '../database/dialect';
import type { Health } from './workspace.entity';
import { INSTALLATION_ID, Workspace } from './workspace.entity';

const LIVE = { id: MoreThan(INSTALLATION_ID), deletedAt: IsNull() };

@Injectable()
export class WorkspacesRepository {
  private readonly lockQuery: BuiltQuery;

  constructor(
    @InjectRepository(Workspace) private readonly workspaces: Repository<Workspace>,
    private readonly dialect: Dialect,
  ) {
    const row = workspaces
      .createQueryBuilder('workspace')
      .select(entityColumns(workspaces.metadata, 'workspace'))
      .where('workspace.id = :id');
    this.lockQuery = new BuiltQuery(dialect.lockRows(row).getQuery());
  }

  async getById(id: number): Promise<Workspace> {
    const workspace = await this.workspaces.findOneBy({ id });
    if (!workspace) throw new Fault('not_found', 'The workspace does not exist.');
    return workspace;
  }

  /** Reads the row, and locks it for the rest of the transaction. */
  async lock(manager: EntityManager, id: number): Promise<Workspace> {
    const [row] = await this.lockQuery.run<object>(manager, { id: String(id) });
    if (!row) throw new Fault('not_found', 'The workspace does not exist.');
    return toEntity(this.workspaces, row);
  }

  async findBySlug(slug: string): Promise<Workspace | null> {
    return SLUG.test(slug) ? this.workspaces.findOneBy({ slug, deletedAt: IsNull() }) : null;
  }

  async getBySlug(slug: string): Promise<Workspace> {
    const workspace = await this.findBySlug(slug);
    if (!workspace) throw new Fault('not_found', `No workspace has the slug ${quote(slug)}.`);
    return workspace;
  }

  /** The databases fold the case of ASCII letters only, so a name is also tried as it is. */
  list(
    after: string,
    limit: number,
    { search, health }: { search?: string; health?: Health },
  ): Promise<Workspace[]> {
    const query = this.workspaces
      .createQueryBuilder('workspace')
      .where({ slug: MoreThan(after), ...LIVE, ...(health && { health }) });
    const has = (text: string, part: string): string => `${this.dialect.position(text, part)} > 0`;
    if (search !== undefined) {
      const ways = [
        has('workspace.slug', ':lower'),
        has('lower(workspace.name)', ':lower'),
        has('workspace.name', ':search'),
      ];
      query.andWhere(`(${ways.join(' OR ')})`, { search, lower: search.toLowerCase() });
    }
    return query.orderBy('workspace.slug').limit(limit).getMany();
  }

  async countByHealth(): Promise<Record<Health, number>> {
    const rows = await this.workspaces
      .createQueryBuilder('workspace')
      .select('workspace.health', 'health')
      .addSelect('COUNT(*)', 'count')
      .where(LIVE)
      .groupBy('workspace.health')
      .getRawMany<{ health: Health; count: number }>();
    const counts = { critical: 0, warning: 0, ok: 0, not_connected: 0 };
    for (const { health, count } of rows) counts[health] = count;
    return counts;
  }

  async allIds(manager: EntityManager): Promise<number[]> {
    return (
      await manager.find(Workspace, { select: { id: true }, where: LIVE, order: { id: 'ASC' } })
    ).map(({ id }) => id);
  }

  /** Deleted ones count. */
  hasAny(manager: EntityManager): Promise<boolean> {
    return manager.existsBy(Workspace, { id: LIVE.id });
  }

  async deletedAmong(manager: EntityManager, ids: readonly number[]): Promise<number[]> {
    const rows = await manager
      .createQueryBuilder(Workspace, 'workspace')
      .select('workspace.id', 'id')
      .where(...this.dialect.isAmong('workspace.id', ids))
      .andWhere({ deletedAt: Not(IsNull()) })
      .getRawMany<{ id: number }>();
    return rows.map(({ id }) => id);
  }

  /** Returns the new id, or undefined if the slug is taken. */
  async insert(
    manager: EntityManager,
    workspace: Partial<Workspace> & Pick<Workspace, 'slug'>,
  ): Promise<number | undefined> {
    await manager
      .createQueryBuilder()
      .insert()
      .into(Workspace)
      .values(workspace)
      .orIgnore()
      .updateEntity(false)
      .execute();
    // A workspace that has been committed has at least the event of its creation.
    return (await manager.findOneBy(Workspace, { slug: workspace.slug, auditSeq: 0 }))?.id;
  }
}
