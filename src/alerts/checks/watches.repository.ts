import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { IsNull, Repository } from 'typeorm';
import { CLOCK_SKEW_MS } from '../../common/clock';
import { defined } from '../../common/collections';
import { HOUR_MS } from '../../common/durations';
import { timeFromNow } from '../../common/instant';
import { Dialect } from '../../database/dialect';
import { execute } from '../../database/queries';
import { insertAll } from '../../database/row-writes';
import { Workspace } from '../../workspaces/workspace.entity';
import type { WriteContext } from '../../workspaces/write-context';
import { AT_ONCE, Watch } from './watch.entity';

/** The longest time between two full checks. They catch what a crash has kept from being announced. */
export const MAX_QUIET_MS = HOUR_MS;

export interface DueWorkspace {
  readonly id: number;
  /** True if something has happened in it, and false if only time has passed or an upgrade is under way. */
  readonly isUrgent: boolean;
  /** How many of its events have yet to be checked. */
  readonly backlog: number;
}

@Injectable()
export class WatchesRepository {
  constructor(
    @InjectRepository(Watch) private readonly watches: Repository<Watch>,
    private readonly dialect: Dialect,
  ) {}

  /** A workspace that has never been checked has no row yet. */
  async get({ manager, workspace: { id } }: WriteContext): Promise<Watch> {
    return (
      (await manager.findOneBy(Watch, { workspaceId: id })) ?? {
        workspaceId: id,
        seq: 0,
        dueAt: AT_ONCE,
        lastRequestAt: null,
        confirmedLeavers: [],
        historyEnd: 0,
        scannedUserId: null,
        requestLogEnd: null,
      }
    );
  }

  async put({ manager }: WriteContext, watch: Watch): Promise<void> {
    await execute(
      manager.createQueryBuilder().delete().from(Watch).where({ workspaceId: watch.workspaceId }),
    );
    await insertAll(manager, Watch, [watch]);
  }

  async findAll(workspaceIds: readonly number[]): Promise<Map<number, Watch>> {
    const watches = await this.watches
      .createQueryBuilder('watch')
      .where(...this.dialect.isAmong('watch.workspaceId', workspaceIds))
      .getMany();
    return new Map(watches.map((watch) => [watch.workspaceId, watch]));
  }

  /** The workspaces that need a check, among all or of one id. */
  async due(id?: number): Promise<DueWorkspace[]> {
    const hasNews = `(watch.seq IS NULL OR watch.seq < workspace.auditSeq OR watch.dueAt = '${AT_ONCE}')`;
    const isUpgrading = '(watch.scannedUserId IS NOT NULL OR watch.seq < watch.historyEnd)';
    const rows = await this.watches.manager
      .createQueryBuilder(Workspace, 'workspace')
      .leftJoin(Watch, 'watch', 'watch.workspaceId = workspace.id')
      .select('workspace.id', 'id')
      .addSelect(`CASE WHEN ${isUpgrading} THEN 0 WHEN ${hasNews} THEN 1 ELSE 0 END`, 'urgency')
      .addSelect('workspace.auditSeq - COALESCE(watch.seq, 0)', 'backlog')
      .where({ deletedAt: IsNull(), ...defined({ id }) })
      .andWhere(
        `(${hasNews} OR ${isUpgrading} OR watch.dueAt NOT BETWEEN :now AND :latest)`,
        dueWindow(),
      )
      .getRawMany<{ id: number; urgency: number; backlog: number }>();
    return rows.map((row) => ({ id: row.id, isUrgent: row.urgency === 1, backlog: row.backlog }));
  }
}

export function isDue({ dueAt }: Watch): boolean {
  const { now, latest } = dueWindow();
  return dueAt < now || dueAt > latest;
}

/** A time past `latest` was stored before the clock was set back. */
function dueWindow(): { now: string; latest: string } {
  return { now: timeFromNow(), latest: timeFromNow(MAX_QUIET_MS + CLOCK_SKEW_MS) };
}
