import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { SCIM_BASE } from '../../http/exchange';
import { BODY_ERRORS } from '../../http/route.decorator';
import { SEARCH_EXAMPLES } from '../dto/examples';
import { MixedListDto } from '../dto/list.dto';
import { SearchRequestDto } from '../dto/query.dto';
import { AS_QUERY } from '../input/message.reader';
import { GroupsEndpoint } from '../resources/groups.endpoint';
import { UsersEndpoint } from '../resources/users.endpoint';
import { Call, HttpCall } from '../scim-call.decorator';
import { ScimBody, ScimRoute } from '../scim-route.decorator';
import { SearchService } from './search.service';

@Controller(SCIM_BASE)
@ApiTags('Search and Bulk')
export class SearchController {
  constructor(
    private readonly searches: SearchService,
    private readonly users: UsersEndpoint,
    private readonly groups: GroupsEndpoint,
  ) {}

  @Post('.search')
  @ScimRoute({
    summary: 'Search users and groups together',
    returns: MixedListDto,
    errors: BODY_ERRORS,
  })
  @ScimBody(SearchRequestDto, SEARCH_EXAMPLES)
  search(@Call() call: HttpCall, @Body(AS_QUERY) request: SearchRequestDto): Promise<string> {
    return this.searches.search(call, [this.users, this.groups], request);
  }
}
