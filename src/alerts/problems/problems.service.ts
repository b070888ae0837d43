import { Injectable } from '@nestjs/common';
import { userParty } from '../../users/user';
import { committed } from '../../workspaces/read-context';
import { WorkspacesRepository } from '../../workspaces/workspaces.repository';
import { CheckService } from '../checks/check.service';
import { Failure } from '../failures/failure.entity';
import { FailuresRepository } from '../failures/failures.repository';
import { NamesRepository } from '../names.repository';
import type { Cause, Occurrence } from './causes';
import { Causes } from './causes';
import { OpenLeaversService } from './open-leavers.service';
import { CauseDto, ProblemsDto } from './problems.dto';
import { WarningsService } from './warnings.service';

const MAX_LEAVERS = 100;
const FORGOTTEN = 'The message is no longer kept.';

/** Turns failures and warnings into what an administrator can act on. */
@Injectable()
export class ProblemsService {
  constructor(
    private readonly checks: CheckService,
    private readonly failures: FailuresRepository,
    private readonly warnings: WarningsService,
    private readonly leavers: OpenLeaversService,
    private readonly names: NamesRepository,
    private readonly workspaces: WorkspacesRepository,
  ) {}

  async of(workspaceId: number): Promise<ProblemsDto> {
    await this.checks.catchUp(workspaceId);
    const workspace = await this.workspaces.getById(workspaceId);
    const tally = new Causes();
    for await (const failures of this.failures.inBatches(committed(workspaceId)))
      for (const failure of failures) tally.add(toOccurrence(failure));
    for await (const warning of this.warnings.of(workspace)) tally.add(warning);
    return {
      ...(await this.leavers.of(workspace, MAX_LEAVERS)),
      causes: await this.named(workspaceId, tally.list(workspace.settings)),
    };
  }

  /** Puts a user's name in the place of their path. */
  private async named(workspaceId: number, causes: readonly Cause[]): Promise<CauseDto[]> {
    const ids = causes.flatMap(({ occurrences }) =>
      occurrences.flatMap(({ userId }) => userId ?? []),
    );
    const names = await this.names.of(workspaceId, ids.map(userParty));
    return causes.map((cause) => ({
      ...cause,
      occurrences: cause.occurrences.map(
        ({ userId, subject, message, time, requestId, mended }) => ({
          subject: (userId === null ? undefined : names.get(userParty(userId))) ?? subject,
          message,
          time,
          requestId,
          mended,
        }),
      ),
    }));
  }
}

function toOccurrence({
  code,
  requests,
  userId,
  label,
  message,
  time,
  requestId,
  isMended,
}: Failure): Occurrence {
  const subject = label ?? `Request ${requestId}`;
  return {
    code,
    severity: 'error',
    requests,
    userId,
    subject,
    message: message ?? FORGOTTEN,
    time,
    requestId,
    mended: isMended,
  };
}
