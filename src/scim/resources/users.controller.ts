import { Body, Controller, Param, Patch, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { SCIM_BASE } from '../../http/exchange';
import { USER_EXAMPLES } from '../dto/examples';
import { UserListDto } from '../dto/list.dto';
import { PatchRequestDto } from '../dto/patch.dto';
import { ProjectionQueryDto } from '../dto/query.dto';
import { UserDto, UserInputDto } from '../dto/resource.dto';
import { AS_QUERY } from '../input/message.reader';
import { Call, HttpCall } from '../scim-call.decorator';
import { ScimBody, ScimRoute } from '../scim-route.decorator';
import type { Answer } from './resource.answers';
import {
  OneResource,
  resourceController,
  type ResourceDocs,
  updateErrors,
} from './resource.controller';
import { UsersEndpoint } from './users.endpoint';

const DOCS: ResourceDocs = {
  noun: 'user',
  exampleId: '1',
  input: UserInputDto,
  output: UserDto,
  list: UserListDto,
  createExamples: USER_EXAMPLES.create,
  replaceExamples: USER_EXAMPLES.replace,
  conflict: 'The `userName` is taken (`uniqueness`), or no seat is free (no `scimType`).',
  deleteErrors: { 409: 'The user is the owner of the workspace.' },
};

@Controller(`${SCIM_BASE}/Users`)
@ApiTags('Users')
export class UsersController extends resourceController(UsersEndpoint, DOCS) {
  @Patch(':id')
  @ScimRoute({
    summary: 'Change a user',
    description: 'All operations apply, or none.',
    returns: UserDto,
    errors: updateErrors(DOCS),
  })
  @ScimBody(PatchRequestDto, USER_EXAMPLES.patch)
  @OneResource(DOCS)
  async patch(
    @Call() call: HttpCall,
    @Param('id') id: string,
    @Body() body: unknown,
    @Query(AS_QUERY) query: ProjectionQueryDto,
  ): Answer {
    return this.answers.resource(
      call,
      this.endpoint,
      await this.endpoint.patch(call, id, body),
      query,
    );
  }
}
