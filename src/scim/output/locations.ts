import { Injectable } from '@nestjs/common';
import { PublicUrl } from '../../config/public-url';
import { SCIM_BASE } from '../../http/exchange';
import type { Versioned } from '../../schema/ids';
import type { ResourceType } from '../../schema/resource-type';

@Injectable()
export class Locations {
  constructor(private readonly publicUrl: PublicUrl) {}

  url(path: string): string {
    return `${this.publicUrl.base}${SCIM_BASE}${path}`;
  }

  of(type: ResourceType, id: string): string {
    return this.url(`${type.endpoint}/${id}`);
  }

  /** As JSON text. Only the URL can have a character that needs escaping. */
  meta(type: ResourceType, id: string, { createdAt, modifiedAt, version }: Versioned): string {
    return (
      `{"resourceType":"${type.name}","location":${JSON.stringify(this.of(type, id))},` +
      `"created":"${createdAt}","lastModified":"${modifiedAt}","version":"W/\\"${version}\\""}`
    );
  }
}
