import { Injectable } from '@nestjs/common';
import { Fault } from '../../common/fault';
import type { Json } from '../../common/json';
import { quote } from '../../common/text';
import { Work } from '../../common/work';
import { USER_IDS, type Versioned } from '../../schema/ids';
import { USER } from '../../schema/user.schema';
import { BulkOperationDto, type BulkResultDto } from '../dto/bulk.dto';
import { readMessage, readPatch } from '../input/scim-validation.pipe';
import { entityTag } from '../output/entity-tag';
import { Locations } from '../output/locations';
import type { ResourceService, ScimCall } from '../resources/resource.service';
import { ScimGroupsService } from '../resources/scim-groups.service';
import { ScimUsersService } from '../resources/scim-users.service';

const PATH = /^(?:\/?scim\/v2)?\/?([a-z]+)(?:\/([^/]+))?\/?$/i;

export interface Success extends Pick<BulkResultDto, 'status' | 'location' | 'version'> {
  readonly id: string;
}

/** Runs one operation of a Bulk request, by the same calls as if it had come alone. */
@Injectable()
export class BulkExecutor {
  private readonly services: readonly ResourceService[];

  constructor(
    users: ScimUsersService,
    groups: ScimGroupsService,
    private readonly locations: Locations,
  ) {
    this.services = [users, groups];
  }

  /** Reads an operation. The function that it returns joins the workspace's queue as soon as it is called. */
  *prepare(
    { caller, warn, concerns, confirmsLeaver }: ScimCall,
    operation: Json,
    sent: unknown,
  ): Work<() => Promise<Success>> {
    const { method, path, bulkId, version, data } = readMessage(BulkOperationDto, operation);
    const { service, id } = this.route(path);
    if (!service)
      throw new Fault('not_found', `The path ${quote(path)} is not under /Users or /Groups.`);
    if ((method === 'POST') !== (id === undefined)) {
      throw new Fault(
        'method_not_allowed',
        'POST takes a path without an id; PUT, PATCH and DELETE take one with an id.',
      );
    }
    const call: ScimCall = {
      caller,
      warn,
      concerns,
      confirmsLeaver,
      sent,
      ifMatch: version ?? undefined,
    };
    const done = (status: string, item: Versioned): Success => {
      const itemId = service.ids.format(item.id);
      return {
        id: itemId,
        status,
        location: this.locations.of(service.type, itemId),
        version: entityTag(item),
      };
    };

    if (id === undefined) {
      if (!bulkId) throw new Fault('invalid_value', 'A POST needs a bulkId.');
      const body = readMessage(service.input, data);
      return async () => done('201', await service.create(call, body));
    }
    if (service.type === USER) concerns(USER_IDS.orNone(id));
    if (method === 'PUT') {
      const body = readMessage(service.input, data);
      return async () => done('200', await service.replace(call, id, body));
    }
    if (method === 'PATCH') {
      // The example in RFC 7644 §3.7.3 has the bare list of operations as its data.
      const request = yield* readPatch(Array.isArray(data) ? { Operations: data } : data);
      return async () => done('200', await service.patch(call, id, request));
    }
    return async () => {
      await service.delete(call, id);
      return { id, status: '204', location: this.locations.of(service.type, id) };
    };
  }

  /** The URL of the resource that a path names, if it names one. */
  locate(path: unknown): string | undefined {
    const { service, id } = this.route(typeof path === 'string' ? path : '');
    return service && id !== undefined
      ? this.locations.of(service.type, encodeURIComponent(id))
      : undefined;
  }

  private route(path: string): { service?: ResourceService; id?: string } {
    // Some send a resource's `meta.location`. Another server's URL does not name anything here.
    const base = this.locations.url('');
    const own = path.startsWith(`${base}/`) ? path.slice(base.length) : path;
    const [, name = '', id] = PATH.exec(own) ?? [];
    return {
      service: this.services.find(
        ({ type }) => type.endpoint.toLowerCase() === `/${name.toLowerCase()}`,
      ),
      id,
    };
  }
}
