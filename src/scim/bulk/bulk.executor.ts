import { Injectable } from '@nestjs/common';
import { Fault } from '../../common/fault';
import type { Json } from '../../common/json';
import { quote } from '../../common/text';
import type { Versioned } from '../../schema/ids';
import { BulkOperationDto, type BulkResultDto } from '../dto/bulk.dto';
import { readMessage } from '../input/message.reader';
import { entityTag } from '../output/entity-tag';
import { Locations } from '../output/locations';
import { GroupsEndpoint } from '../resources/groups.endpoint';
import type { ResourceEndpoint, ScimCall } from '../resources/resource.endpoint';
import { UsersEndpoint } from '../resources/users.endpoint';
import { ScimError } from '../scim.error';

const PATH = /^(?:\/?scim\/v2)?\/?([a-z]+)(?:\/([^/]+))?\/?$/i;

export interface Success extends Pick<BulkResultDto, 'status' | 'location' | 'version'> {
  readonly id: string;
}

/** Runs one operation of a Bulk request, by the same calls as if it had come alone. */
@Injectable()
export class BulkExecutor {
  private readonly endpoints: readonly ResourceEndpoint[];

  constructor(
    users: UsersEndpoint,
    groups: GroupsEndpoint,
    private readonly locations: Locations,
  ) {
    this.endpoints = [users, groups];
  }

  async execute({ caller, warn, concerns }: ScimCall, operation: Json): Promise<Success> {
    const { method: given, path, bulkId, version, data } = readMessage(BulkOperationDto, operation);
    const method = given.toUpperCase();
    const { endpoint, id } = this.route(path);
    if (!endpoint)
      throw new Fault('not-found', `The path ${quote(path)} is not under /Users or /Groups.`);
    if ((method === 'POST') !== (id === undefined)) {
      throw new Fault(
        'not-allowed',
        'POST takes a path without an id; PUT, PATCH and DELETE take one with an id.',
      );
    }
    const call: ScimCall = { caller, warn, concerns, ifMatch: version ?? undefined };
    const done = (status: string, item: Versioned): Success => {
      const itemId = endpoint.ids.format(item.id);
      return {
        id: itemId,
        status,
        location: this.locations.of(endpoint.type, itemId),
        version: entityTag(item),
      };
    };

    if (id === undefined) {
      if (!bulkId) throw new ScimError('invalidValue', 'A POST needs a bulkId.');
      return done('201', await endpoint.create(call, data));
    }
    if (method === 'PUT') return done('200', await endpoint.replace(call, id, data));
    if (method === 'PATCH') {
      // The example in RFC 7644 §3.7.3 has the bare list of operations as its data.
      return done(
        '200',
        await endpoint.patch(call, id, Array.isArray(data) ? { Operations: data } : data),
      );
    }
    await endpoint.delete(call, id);
    return { id, status: '204', location: this.locations.of(endpoint.type, id) };
  }

  /** The URL of the resource that a path names, if it names one. */
  locate(path: unknown): string | undefined {
    const { endpoint, id } = this.route(typeof path === 'string' ? path : '');
    return endpoint && id !== undefined
      ? this.locations.of(endpoint.type, encodeURIComponent(id))
      : undefined;
  }

  private route(path: string): { endpoint?: ResourceEndpoint; id?: string } {
    const [, name = '', id] = PATH.exec(path) ?? [];
    return {
      endpoint: this.endpoints.find(
        ({ type }) => type.endpoint.toLowerCase() === `/${name.toLowerCase()}`,
      ),
      id,
    };
  }
}
