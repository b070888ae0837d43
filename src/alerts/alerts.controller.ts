import { Body, Get, Param, Post, Query } from '@nestjs/common';
import { ApiBody } from '@nestjs/swagger';
import type { Caller } from '../common/caller';
import type { List } from '../common/http/list.dto';
import { CurrentCaller } from '../common/http/request-state';
import { BODY_ERRORS, WorkspaceRoute } from '../common/http/route.decorator';
import { WorkspaceController } from '../common/http/workspace-controller.decorator';
import { AlertDto, AlertListDto, AlertQueryDto, DismissalDto } from './alerts.dto';
import { AlertsService } from './alerts.service';

export const LISTING = 'Critical ones come first, and then the newest.';

export const DISMISSAL = {
  description: 'It does not come back until its cause happens anew.',
  returns: AlertDto,
  errors: { ...BODY_ERRORS, 404: 'No such alert.', 409: 'It has been resolved.' },
};

export const DISMISSAL_BODY = ApiBody({ type: DismissalDto, required: false });

@WorkspaceController('alerts', 'Alerts')
export class AlertsController {
  constructor(private readonly alerts: AlertsService) {}

  @Get()
  @WorkspaceRoute(['backend', 'setup'], {
    summary: "List a workspace's alerts",
    description: LISTING,
    returns: AlertListDto,
  })
  list(@CurrentCaller() caller: Caller, @Query() query: AlertQueryDto): Promise<List<AlertDto>> {
    return this.alerts.list(caller, query);
  }

  @Get(':id')
  @WorkspaceRoute(['backend', 'setup'], { summary: 'Get an alert', returns: AlertDto })
  get(@CurrentCaller() caller: Caller, @Param('id') id: string): Promise<AlertDto> {
    return this.alerts.get(caller, id);
  }

  @Post(':id/dismiss')
  @WorkspaceRoute(['setup'], { summary: 'Dismiss an alert', ...DISMISSAL })
  @DISMISSAL_BODY
  dismiss(
    @CurrentCaller() caller: Caller,
    @Param('id') id: string,
    @Body() body: DismissalDto,
  ): Promise<AlertDto> {
    return this.alerts.dismiss(caller, id, body);
  }
}
