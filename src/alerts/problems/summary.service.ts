import { Injectable } from '@nestjs/common';
import { countWaiting } from '../../licensing/seats';
import { WorkspacesRepository } from '../../workspaces/workspaces.repository';
import { CheckService } from '../checks/check.service';
import { RequestEntriesRepository } from '../request-log/request-entries.repository';
import { RequestRecorder } from '../request-log/request-recorder.service';
import { OpenLeaversService } from './open-leavers.service';
import type { SummaryDto, SummaryQueryDto } from './problems.dto';

/** For each: how many periods, how long one is, and how much of a stored time names it. */
const SPANS = {
  minute: { count: 60, milliseconds: 60_000, length: 16 },
  hour: { count: 24, milliseconds: 3_600_000, length: 13 },
};

@Injectable()
export class SummaryService {
  constructor(
    private readonly entries: RequestEntriesRepository,
    private readonly recorder: RequestRecorder,
    private readonly checks: CheckService,
    private readonly leavers: OpenLeaversService,
    private readonly workspaces: WorkspacesRepository,
  ) {}

  async of(workspaceId: number, { by = 'hour' }: SummaryQueryDto): Promise<SummaryDto> {
    await this.recorder.flush().catch(() => undefined);
    await this.checks.catchUp(workspaceId);
    const workspace = await this.workspaces.getById(workspaceId);
    const { count, milliseconds, length } = SPANS[by];
    const first = Math.floor(Date.now() / milliseconds) - count + 1;
    const startOf = (index: number): string =>
      new Date((first + index) * milliseconds).toISOString();
    const counted = await this.entries.countSince(workspaceId, startOf(0), length);
    return {
      users: workspace.userCount,
      groups: workspace.groupCount,
      waiting: Object.fromEntries(
        Object.keys(workspace.seatsAwaited).map((type) => [type, countWaiting(workspace, type)]),
      ),
      openLeavers: await this.leavers.count(workspaceId),
      lastSuccessAt: await this.entries.latestTime(workspaceId, false),
      lastFailureAt: await this.entries.latestTime(workspaceId, true),
      periods: Array.from({ length: count }, (_, index) => {
        const start = startOf(index);
        const { requests = 0, failures = 0 } =
          counted.find(({ period }) => start.startsWith(period)) ?? {};
        return { start, requests, failures };
      }),
    };
  }
}
