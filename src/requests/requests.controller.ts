import { Get, Query } from '@nestjs/common';
import type { Caller } from '../database/write-context';
import { CurrentCaller } from '../http/exchange';
import type { List } from '../http/list.dto';
import { WorkspaceRoute } from '../http/route.decorator';
import { AS_DTO } from '../http/validation';
import { WorkspaceController } from '../http/workspace-controller.decorator';
import { type RequestDto, RequestListDto, RequestQueryDto } from './requests.dto';
import { RequestsService } from './requests.service';

@WorkspaceController('requests', 'Request log')
export class RequestsController {
  constructor(private readonly requests: RequestsService) {}

  @Get()
  @WorkspaceRoute([], {
    summary: 'List recent SCIM requests, newest first',
    returns: RequestListDto,
  })
  list(
    @CurrentCaller() caller: Caller,
    @Query(AS_DTO) query: RequestQueryDto,
  ): Promise<List<RequestDto>> {
    return this.requests.list(caller.workspaceId, query);
  }
}
