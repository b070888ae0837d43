import { Body, Controller, Get, Patch, Post, Put, Query } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import type { Caller, Origin } from '../../common/caller';
import type { List } from '../../common/http/list.dto';
import { CurrentCaller, CurrentOrigin } from '../../common/http/request-state';
import { BODY_ERRORS, Route, WorkspaceRoute } from '../../common/http/route.decorator';
import { SLUG_PARAMETER, WORKSPACES_PATH } from '../../common/http/workspace-controller.decorator';
import { WorkspaceQueryDto } from '../../workspaces/workspace-query.dto';
import {
  CreateWorkspaceDto,
  SetOwnerDto,
  UpdateWorkspaceDto,
  WorkspaceDto,
  WorkspaceListDto,
} from './workspaces.dto';
import { WorkspacesService } from './workspaces.service';

const CREATE_EXAMPLE = {
  slug: 'acme',
  name: 'Acme',
  owner: { userName: 'ada@example.com', givenName: 'Ada', familyName: 'Stone' },
  plan: { seats: { regular: 25 }, whenFull: 'read-only' },
};

@Controller(WORKSPACES_PATH)
@ApiTags('Workspaces')
export class WorkspacesController {
  constructor(private readonly workspaces: WorkspacesService) {}

  @Post()
  @Route(['admin', 'installation:backend'], {
    summary: 'Create a workspace',
    status: 201,
    returns: WorkspaceDto,
    errors: { ...BODY_ERRORS, 409: 'The slug is taken, or the plan has no seat for the owner.' },
  })
  @ApiBody({
    type: CreateWorkspaceDto,
    examples: { acme: { summary: 'With an owner and 25 seats', value: CREATE_EXAMPLE } },
  })
  create(@CurrentOrigin() origin: Origin, @Body() body: CreateWorkspaceDto): Promise<WorkspaceDto> {
    return this.workspaces.create(origin, body);
  }

  @Get()
  @Route(['admin', 'installation:app', 'installation:audit', 'installation:backend'], {
    summary: 'List workspaces',
    returns: WorkspaceListDto,
  })
  list(@Query() query: WorkspaceQueryDto): Promise<List<WorkspaceDto>> {
    return this.workspaces.list(query);
  }

  @Get(':slug')
  @SLUG_PARAMETER
  @WorkspaceRoute(['backend', 'setup'], { summary: 'Get a workspace', returns: WorkspaceDto })
  get(@CurrentCaller() caller: Caller): Promise<WorkspaceDto> {
    return this.workspaces.get(caller.workspaceId);
  }

  @Patch(':slug')
  @SLUG_PARAMETER
  @WorkspaceRoute(['installation:backend', 'setup'], {
    summary: 'Change a workspace',
    description:
      "What is left out stays. A set-up link may change only the settings for providers' habits.",
    returns: WorkspaceDto,
    errors: { ...BODY_ERRORS, 409: 'A licence type to be dropped is in use.' },
  })
  @ApiBody({
    type: UpdateWorkspaceDto,
    examples: { seats: { summary: 'Set one limit', value: { plan: { seats: { regular: 50 } } } } },
  })
  update(@CurrentCaller() caller: Caller, @Body() body: UpdateWorkspaceDto): Promise<WorkspaceDto> {
    return this.workspaces.update(caller, body);
  }

  @Put(':slug/owner')
  @SLUG_PARAMETER
  @WorkspaceRoute([], {
    summary: 'Name or transfer the owner',
    returns: WorkspaceDto,
    errors: { ...BODY_ERRORS, 409: 'The user is inactive.' },
  })
  setOwner(@CurrentCaller() caller: Caller, @Body() body: SetOwnerDto): Promise<WorkspaceDto> {
    return this.workspaces.setOwner(caller, body.userId);
  }
}
