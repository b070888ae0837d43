import { Body, Controller, Param, Patch, Query } from '@nestjs/common';
import { ApiResponse, ApiTags } from '@nestjs/swagger';
import { LIMITS } from '../../common/limits';
import { SCIM_BASE } from '../../http/exchange';
import { GROUP_EXAMPLES } from '../dto/examples';
import { GroupListDto } from '../dto/list.dto';
import { PatchRequestDto } from '../dto/patch.dto';
import { ProjectionQueryDto } from '../dto/query.dto';
import { GroupDto, GroupInputDto } from '../dto/resource.dto';
import { AS_QUERY } from '../input/message.reader';
import { namesIn } from '../output/projection';
import { Call, HttpCall } from '../scim-call.decorator';
import { ScimBody, ScimRoute } from '../scim-route.decorator';
import { GroupsEndpoint } from './groups.endpoint';
import type { Answer } from './resource.answers';
import {
  OneResource,
  resourceController,
  type ResourceDocs,
  updateErrors,
} from './resource.controller';

const DOCS: ResourceDocs = {
  noun: 'group',
  exampleId: 'g1',
  input: GroupInputDto,
  output: GroupDto,
  list: GroupListDto,
  createExamples: GROUP_EXAMPLES.create,
  replaceExamples: GROUP_EXAMPLES.replace,
  conflict: 'The `displayName` is taken (`uniqueness`).',
  bodyLimit: LIMITS.largeBodyBytes,
};

@Controller(`${SCIM_BASE}/Groups`)
@ApiTags('Groups')
export class GroupsController extends resourceController(GroupsEndpoint, DOCS) {
  @Patch(':id')
  @ScimRoute({
    summary: 'Change a group',
    description:
      'Answers 204, so that the members need not be read; 200 when `attributes` is given.',
    returns: GroupDto,
    errors: updateErrors(DOCS),
    bodyLimit: DOCS.bodyLimit,
  })
  @ApiResponse({ status: 204, description: 'No Content' })
  @ScimBody(PatchRequestDto, GROUP_EXAMPLES.patch)
  @OneResource(DOCS)
  async patch(
    @Call() call: HttpCall,
    @Param('id') id: string,
    @Body() body: unknown,
    @Query(AS_QUERY) query: ProjectionQueryDto,
  ): Answer {
    const group = await this.endpoint.patch(call, id, body);
    if (namesIn(query.attributes).length > 0)
      return this.answers.resource(call, this.endpoint, group, query);
    this.answers.withoutBody(call, 204, group);
    return undefined;
  }
}
