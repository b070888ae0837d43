import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Caller } from '../common/caller';
import type { List } from '../common/http/list.dto';
import { CurrentCaller } from '../common/http/request-state';
import { Route } from '../common/http/route.decorator';
import { API_PATH } from '../common/http/workspace-controller.decorator';
import { WorkspaceQueryDto } from '../workspaces/workspace-query.dto';
import { DISMISSAL, DISMISSAL_BODY, LISTING } from './alerts.controller';
import { AlertDto, AlertListDto, AlertQueryDto, DismissalDto } from './alerts.dto';
import { AlertsService } from './alerts.service';
import { FleetDto } from './fleet/fleet.dto';
import { FleetService } from './fleet/fleet.service';

@Controller(API_PATH)
@ApiTags('Alerts')
export class InstallationAlertsController {
  constructor(
    private readonly alerts: AlertsService,
    private readonly fleet: FleetService,
  ) {}

  @Get('alerts')
  @Route(['admin', 'installation:backend'], {
    summary: "List the alerts of every workspace, and the installation's own",
    description: LISTING,
    returns: AlertListDto,
  })
  list(
    @CurrentCaller() installation: Caller,
    @Query() query: AlertQueryDto,
  ): Promise<List<AlertDto>> {
    return this.alerts.list(installation, query);
  }

  @Get('alerts/:id')
  @Route(['admin', 'installation:backend'], {
    summary: 'Get any alert',
    returns: AlertDto,
    errors: { 404: 'No such alert.' },
  })
  get(@CurrentCaller() installation: Caller, @Param('id') id: string): Promise<AlertDto> {
    return this.alerts.get(installation, id);
  }

  @Post('alerts/:id/dismiss')
  @Route(['admin'], { summary: 'Dismiss any alert', ...DISMISSAL })
  @DISMISSAL_BODY
  dismiss(
    @CurrentCaller() installation: Caller,
    @Param('id') id: string,
    @Body() body: DismissalDto,
  ): Promise<AlertDto> {
    return this.alerts.dismiss(installation, id, body);
  }

  @Get('fleet')
  @Route(['admin', 'installation:backend'], {
    summary: 'List workspaces by health, the worst first',
    returns: FleetDto,
  })
  listFleet(@Query() query: WorkspaceQueryDto): Promise<FleetDto> {
    return this.fleet.list(query);
  }
}
