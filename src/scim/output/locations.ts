import { Injectable } from '@nestjs/common';
import type { JsonObject } from '../../common/json';
import { PublicUrl } from '../../config/public-url';
import { SCIM_BASE } from '../../http/exchange';
import type { Versioned } from '../../schema/ids';
import type { ResourceType } from '../../schema/resource-type';
import { entityTag } from './entity-tag';

@Injectable()
export class Locations {
  constructor(private readonly publicUrl: PublicUrl) {}

  url(path: string): string {
    return `${this.publicUrl.base}${SCIM_BASE}${path}`;
  }

  of(type: ResourceType, id: string): string {
    return this.url(`${type.endpoint}/${id}`);
  }

  meta(type: ResourceType, id: string, resource: Versioned): JsonObject {
    return {
      resourceType: type.name,
      location: this.of(type, id),
      created: resource.createdAt,
      lastModified: resource.modifiedAt,
      version: entityTag(resource),
    };
  }
}
