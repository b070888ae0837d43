import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { In, LessThan, Repository, SelectQueryBuilder } from 'typeorm';
import { defined } from '../common/collections';
import { DAY_MS } from '../common/durations';
import { idOrNone } from '../common/identifiers';
import { timeFromNow } from '../common/instant';
import { Dialect } from '../database/dialect';
import { execute, idsOf } from '../database/queries';
import { insertAll } from '../database/row-writes';
import { Workspace } from '../workspaces/workspace.entity';
import type { WriteContext } from '../workspaces/write-context';
import type { AlertState } from './alert.entity';
import { Alert } from './alert.entity';
import type { AlertKind, Severity } from './alert.kinds';
import { KINDS, SEVERITIES } from './alert.kinds';

const KEPT_MS = 90 * DAY_MS;

/** A place in a list of alerts: just after the one that has these. */
export type AlertCursor = Pick<Alert, 'severity' | 'openedAt' | 'id'>;

export interface AlertFilter {
  /** Left out for all workspaces and the installation. */
  readonly workspaceId?: number;
  readonly state: AlertState;
  readonly kinds: readonly AlertKind[];
}

export interface AlertCount extends Pick<Alert, 'kind' | 'severity'> {
  readonly count: number;
}

@Injectable()
export class AlertsRepository {
  constructor(
    @InjectRepository(Alert) private readonly alerts: Repository<Alert>,
    private readonly dialect: Dialect,
  ) {}

  /** Critical ones first, and then the newest first. */
  async list(
    { kinds, ...where }: AlertFilter,
    limit: number,
    after?: AlertCursor,
  ): Promise<Alert[]> {
    const found: Alert[] = [];
    for (const severity of SEVERITIES.slice(after ? SEVERITIES.indexOf(after.severity) : 0)) {
      if (found.length === limit || kinds.every((kind) => KINDS[kind].severity !== severity))
        continue;
      const query = this.visible()
        .andWhere({ ...defined(where), severity, kind: In(kinds) })
        .orderBy('alert.openedAt', 'DESC')
        .addOrderBy('alert.id', 'DESC')
        .limit(limit - found.length);
      if (severity === after?.severity)
        query.andWhere('(alert.openedAt, alert.id) < (:openedAt, :id)', after);
      found.push(...(await query.getMany()));
    }
    return found;
  }

  findById(id: string): Promise<Alert | null> {
    return this.visible()
      .andWhere({ id: idOrNone(id) })
      .getOne();
  }

  /** The alert as it is under the lock. */
  reload({ manager }: WriteContext, { id }: Alert): Promise<Alert | null> {
    return manager.findOneBy(Alert, { id });
  }

  countOpen(): Promise<AlertCount[]> {
    return this.openByKind().getRawMany();
  }

  countOpenIn(workspaceIds: readonly number[]): Promise<(AlertCount & { workspaceId: number })[]> {
    return this.openByKind()
      .addSelect('alert.workspaceId', 'workspaceId')
      .andWhere(...this.dialect.isAmong('alert.workspaceId', workspaceIds))
      .addGroupBy('alert.workspaceId')
      .getRawMany();
  }

  /** Those that have a dismissed alert whose cause lasts. */
  workspacesWithDismissed(): Promise<number[]> {
    return idsOf(
      this.alerts
        .createQueryBuilder('alert')
        .select('alert.workspaceId', 'id')
        .distinct()
        .where({ state: 'dismissed' })
        .andWhere('alert.isCurrent'),
    );
  }

  /** The current alerts of some kinds: all of them, or those of some targets. */
  current(
    { manager, workspace }: WriteContext,
    kinds: readonly AlertKind[],
    targetIds?: readonly string[],
  ): Promise<Alert[]> {
    const query = manager
      .createQueryBuilder(Alert, 'alert')
      .where({ workspaceId: workspace.id, kind: In(kinds) })
      .andWhere('alert.isCurrent');
    if (targetIds) query.andWhere(...this.dialect.isAmongTexts('alert.targetId', targetIds));
    return query.getMany();
  }

  async worstOpen({ manager, workspace }: WriteContext): Promise<Severity | undefined> {
    const worst = await manager.findOne(Alert, {
      select: { id: true, severity: true },
      where: { workspaceId: workspace.id, state: 'open' },
      // The severities sort by their names as they do by their weight.
      order: { severity: 'ASC' },
    });
    return worst?.severity;
  }

  insert({ manager }: WriteContext, alerts: readonly Alert[]): Promise<void> {
    return insertAll(manager, Alert, alerts);
  }

  async update(
    { manager }: WriteContext,
    alerts: readonly Alert[],
    values: Partial<Alert>,
  ): Promise<void> {
    if (alerts.length === 0) return;
    const isOne = this.dialect.isAmongTexts(
      'id',
      alerts.map(({ id }) => id),
    );
    await execute(
      manager
        .createQueryBuilder()
        .update(Alert, values)
        .where(...isOne),
    );
  }

  /** A dismissed alert stays while its cause lasts, since it keeps a new one from opening. */
  async expire({ manager, workspace }: WriteContext): Promise<void> {
    await manager.delete(Alert, {
      workspaceId: workspace.id,
      state: In(['resolved', 'dismissed']),
      isCurrent: false,
      closedAt: LessThan(timeFromNow(-KEPT_MS)),
    });
  }

  private openByKind(): SelectQueryBuilder<Alert> {
    return this.visible()
      .select('alert.kind', 'kind')
      .addSelect('alert.severity', 'severity')
      .addSelect('COUNT(*)', 'count')
      .andWhere({ state: 'open' })
      .groupBy('alert.kind')
      .addGroupBy('alert.severity');
  }

  /** Without those that are only waiting to be deleted. */
  private visible(): SelectQueryBuilder<Alert> {
    return this.alerts
      .createQueryBuilder('alert')
      .innerJoin(Workspace, 'workspace', 'workspace.id = alert.workspaceId')
      .where('workspace.deletedAt IS NULL')
      .andWhere('(alert.closedAt IS NULL OR alert.closedAt >= :since)', {
        since: timeFromNow(-KEPT_MS),
      });
  }
}
