import { Injectable } from '@nestjs/common';
import { groupBy } from '../../common/collections';
import { Fault } from '../../common/fault';
import { toList } from '../../common/http/list.dto';
import { WorkspaceQueryDto } from '../../workspaces/workspace-query.dto';
import type { Health } from '../../workspaces/workspace.entity';
import { HEALTHS, INSTALLATION_ID, Workspace } from '../../workspaces/workspace.entity';
import { WorkspacesRepository } from '../../workspaces/workspaces.repository';
import { ALERT_KINDS, KINDS } from '../alert.kinds';
import { AlertsRepository } from '../alerts.repository';
import { WatchesRepository } from '../checks/watches.repository';
import { FleetDto, FleetEntryDto } from './fleet.dto';

/** All workspaces at a glance. A page takes the same few statements however many there are. */
@Injectable()
export class FleetService {
  constructor(
    private readonly workspaces: WorkspacesRepository,
    private readonly alerts: AlertsRepository,
    private readonly watches: WatchesRepository,
  ) {}

  async list(query: WorkspaceQueryDto): Promise<FleetDto> {
    const counts = await this.workspaces.countByHealth();
    const found = await this.find(
      query,
      HEALTHS.filter((health) => counts[health] > 0),
    );
    const { data, next } = toList(found, query.limit, ({ health, slug }) => `${health}~${slug}`);
    const ids = data.map(({ id }) => id);
    const [open, watches] = await Promise.all([
      this.alerts.countOpenIn([INSTALLATION_ID, ...ids]),
      this.watches.findAll(ids),
    ]);
    const openIn = groupBy(open, ({ workspaceId }) => workspaceId);
    const alertsOf = (id: number): FleetEntryDto['alerts'] =>
      (openIn.get(id) ?? [])
        .sort((a, b) => ALERT_KINDS.indexOf(a.kind) - ALERT_KINDS.indexOf(b.kind))
        .map(({ kind, severity, count }) => ({ kind, severity, title: KINDS[kind].title, count }));
    return {
      counts,
      installation: alertsOf(INSTALLATION_ID),
      data: data.map(({ id, slug, name, health, userCount }) => ({
        slug,
        name,
        health,
        alerts: alertsOf(id),
        users: userCount,
        lastRequestAt: watches.get(id)?.lastRequestAt ?? null,
      })),
      next,
    };
  }

  /** One more than the limit, if any follow. */
  private async find(
    { after, limit, search, health: wanted }: WorkspaceQueryDto,
    present: readonly Health[],
  ): Promise<Workspace[]> {
    const [from, slug = ''] = after?.split('~') ?? [HEALTHS[0]];
    const start = HEALTHS.findIndex((health) => health === from);
    if (start < 0) throw new Fault('invalid_value', 'after must be the next of the page before.');
    const found: Workspace[] = [];
    for (const health of HEALTHS.slice(start)) {
      if (found.length > limit || !present.includes(health) || health !== (wanted ?? health))
        continue;
      found.push(
        ...(await this.workspaces.list(health === from ? slug : '', limit + 1 - found.length, {
          search: search?.trim(),
          health,
        })),
      );
    }
    return found;
  }
}
