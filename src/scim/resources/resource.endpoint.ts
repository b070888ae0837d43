import type { Caller } from '../../database/write-context';
import type { Page, Query } from '../../query/paging';
import type { Storage } from '../../query/storage';
import type { IdFormat, Versioned } from '../../schema/ids';
import type { ResourceType } from '../../schema/resource-type';
import type { Warn } from '../input/value.normaliser';
import type { Preconditions } from '../output/entity-tag';
import type { Projection } from '../output/projection';

/** One SCIM operation's circumstances, whether it came alone or in a Bulk request. */
export interface ScimCall extends Preconditions {
  readonly caller: Caller;
  readonly warn: Warn;
  /** Tells the request log which user the call is about. */
  readonly concerns: (userId: number) => void;
}

export interface ResourceReader<Item> {
  readonly storage: Storage;
  get(workspaceId: number, id: string): Promise<Item>;
  getMany(workspaceId: number, ids: readonly number[]): Promise<Item[]>;
  find(workspaceId: number, query: Query): Promise<Page<Item>>;
}

/**
 * A resource type's operations, between SCIM's messages and the domain. A write joins the
 * workspace's queue before its method first waits, so writes run in the order of the calls.
 */
export interface ResourceEndpoint<Item extends Versioned = Versioned> {
  readonly type: ResourceType;
  readonly ids: IdFormat;
  readonly reader: ResourceReader<Item>;
  create(call: ScimCall, body: unknown): Promise<Item>;
  replace(call: ScimCall, id: string, body: unknown): Promise<Item>;
  patch(call: ScimCall, id: string, body: unknown): Promise<Item>;
  delete(call: ScimCall, id: string): Promise<void>;
  /** Each resource as JSON text. */
  represent(call: ScimCall, items: readonly Item[], projection: Projection): Promise<string[]>;
}
