import { Get } from '@nestjs/common';
import type { Caller } from '../database/write-context';
import { CurrentCaller } from '../http/exchange';
import { WorkspaceRoute } from '../http/route.decorator';
import { WorkspaceController } from '../http/workspace-controller.decorator';
import { LicensingService } from './licensing.service';
import { SeatsDto } from './licensing.dto';

@WorkspaceController('seats', 'Seats and members')
export class SeatsController {
  constructor(private readonly licensing: LicensingService) {}

  @Get()
  @WorkspaceRoute(['app'], {
    summary: 'Get the limit and use of each seat type',
    returns: SeatsDto,
  })
  get(@CurrentCaller() caller: Caller): Promise<SeatsDto> {
    return this.licensing.seats(caller.workspaceId);
  }
}
