import {
  applyDecorators,
  Body,
  Delete,
  Get,
  Inject,
  Param,
  Post,
  Put,
  Query,
  type Type,
} from '@nestjs/common';
import { ApiHeader, ApiParam, ApiResponse } from '@nestjs/swagger';
import { BODY_ERRORS } from '../../http/route.decorator';
import { SEARCH_EXAMPLES } from '../dto/examples';
import { ListQueryDto, ProjectionQueryDto, SearchRequestDto } from '../dto/query.dto';
import { AS_QUERY } from '../input/message.reader';
import { Call, HttpCall } from '../scim-call.decorator';
import { type Examples, ScimBody, ScimRoute } from '../scim-route.decorator';
import { SearchService } from '../search/search.service';
import { type Answer, ResourceAnswers } from './resource.answers';
import type { ResourceEndpoint } from './resource.endpoint';

export interface ResourceDocs {
  readonly noun: string;
  readonly exampleId: string;
  readonly input: Type;
  readonly output: Type;
  readonly list: Type;
  readonly createExamples: Examples;
  readonly replaceExamples: Examples;
  /** Why a create or an update is answered 409. */
  readonly conflict: string;
  readonly deleteErrors?: Record<number, string>;
  readonly bodyLimit?: number;
}

export interface ResourceController {
  readonly endpoint: ResourceEndpoint;
  readonly answers: ResourceAnswers;
}

const ITEM_ERRORS = {
  404: 'No such id in this workspace.',
  412: 'The version is not the one in `If-Match`.',
};

export function updateErrors({ conflict }: ResourceDocs): Record<number, string> {
  return { ...ITEM_ERRORS, ...BODY_ERRORS, 409: conflict };
}

export function OneResource({ exampleId }: ResourceDocs, header = 'If-Match'): MethodDecorator {
  return applyDecorators(
    ApiParam({ name: 'id', example: exampleId }),
    ApiHeader({
      name: header,
      required: false,
      description: 'An entity tag, as in `meta.version`.',
    }),
  );
}

/** The routes that all resource types share. PATCH is each one's own, because the answers differ. */
export function resourceController(
  endpointType: Type<ResourceEndpoint>,
  docs: ResourceDocs,
): Type<ResourceController> {
  const { noun, output, bodyLimit } = docs;

  class SharedRoutes implements ResourceController {
    constructor(
      @Inject(endpointType) readonly endpoint: ResourceEndpoint,
      readonly answers: ResourceAnswers,
      private readonly searches: SearchService,
    ) {}

    @Get()
    @ScimRoute({ summary: `List ${noun}s`, returns: docs.list })
    list(@Call() call: HttpCall, @Query(AS_QUERY) query: ListQueryDto): Promise<string> {
      return this.searches.search(call, [this.endpoint], query);
    }

    @Post()
    @ScimRoute({
      summary: `Create a ${noun}`,
      status: 201,
      returns: output,
      errors: { ...BODY_ERRORS, 409: docs.conflict },
      bodyLimit,
    })
    @ScimBody(docs.input, docs.createExamples)
    async create(
      @Call() call: HttpCall,
      @Body() body: unknown,
      @Query(AS_QUERY) query: ProjectionQueryDto,
    ): Answer {
      return this.answers.resource(
        call,
        this.endpoint,
        await this.endpoint.create(call, body),
        query,
      );
    }

    @Post('.search')
    @ScimRoute({
      summary: `Search ${noun}s, with the query in the body`,
      returns: docs.list,
      errors: BODY_ERRORS,
    })
    @ScimBody(SearchRequestDto, SEARCH_EXAMPLES)
    search(@Call() call: HttpCall, @Body(AS_QUERY) request: SearchRequestDto): Promise<string> {
      return this.searches.search(call, [this.endpoint], request);
    }

    @Get(':id')
    @ScimRoute({ summary: `Get a ${noun}`, returns: output, errors: ITEM_ERRORS })
    @ApiResponse({ status: 304, description: 'The version is the one in `If-None-Match`.' })
    @OneResource(docs, 'If-None-Match')
    get(
      @Call() call: HttpCall,
      @Param('id') id: string,
      @Query(AS_QUERY) query: ProjectionQueryDto,
    ): Answer {
      return this.answers.read(call, this.endpoint, id, query);
    }

    @Put(':id')
    @ScimRoute({
      summary: `Replace a ${noun}`,
      returns: output,
      errors: updateErrors(docs),
      bodyLimit,
    })
    @ScimBody(docs.input, docs.replaceExamples)
    @OneResource(docs)
    async replace(
      @Call() call: HttpCall,
      @Param('id') id: string,
      @Body() body: unknown,
      @Query(AS_QUERY) query: ProjectionQueryDto,
    ): Answer {
      return this.answers.resource(
        call,
        this.endpoint,
        await this.endpoint.replace(call, id, body),
        query,
      );
    }

    @Delete(':id')
    @ScimRoute({
      summary: `Delete a ${noun}`,
      status: 204,
      errors: { ...ITEM_ERRORS, ...docs.deleteErrors },
    })
    @OneResource(docs)
    delete(@Call() call: HttpCall, @Param('id') id: string): Promise<void> {
      return this.endpoint.delete(call, id);
    }
  }
  return SharedRoutes;
}
