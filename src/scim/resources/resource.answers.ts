import { Injectable } from '@nestjs/common';
import type { Versioned } from '../../schema/ids';
import { entityTag, listsVersion, requirePreconditions } from '../output/entity-tag';
import { Locations } from '../output/locations';
import { Projection, type ProjectionRequest } from '../output/projection';
import type { HttpCall } from '../scim-call.decorator';
import type { ResourceEndpoint } from './resource.endpoint';

/** JSON text, or no body. */
export type Answer = Promise<string | undefined>;

/** Puts one resource into an HTTP answer: its status, headers and body. */
@Injectable()
export class ResourceAnswers {
  constructor(private readonly locations: Locations) {}

  async read(
    call: HttpCall,
    endpoint: ResourceEndpoint,
    id: string,
    request: ProjectionRequest,
  ): Answer {
    const item = await endpoint.reader.get(call.caller.workspaceId, id);
    requirePreconditions({ ifMatch: call.ifMatch }, item);
    if (!listsVersion(call.ifNoneMatch, item)) return this.resource(call, endpoint, item, request);
    this.withoutBody(call, 304, item);
    return undefined;
  }

  async resource(
    call: HttpCall,
    endpoint: ResourceEndpoint,
    item: Versioned,
    request: ProjectionRequest,
  ): Answer {
    const [resource] = await endpoint.represent(
      call,
      [item],
      new Projection(endpoint.type, request),
    );
    const location = this.locations.of(endpoint.type, endpoint.ids.format(item.id));
    void call.reply
      .header('ETag', entityTag(item))
      .header('Location', location)
      .header('Content-Location', location);
    return resource;
  }

  withoutBody({ reply }: HttpCall, status: 204 | 304, item: Versioned): void {
    void reply.status(status).header('ETag', entityTag(item));
  }
}
