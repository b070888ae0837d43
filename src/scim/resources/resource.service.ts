import type { Type } from '@nestjs/common';
import type { Caller, Memory, Warn } from '../../common/caller';
import type { Hit, Page, Search } from '../../filter/paging/page';
import type { ResourceMapping } from '../../filter/resource.mapping';
import type { IdFormat, Versioned } from '../../schema/ids';
import type { ResourceType } from '../../schema/resource-type';
import type { WorkspaceState } from '../../workspaces/write-context';
import type { PatchRequestDto } from '../dto/patch.dto';
import type { ResourceDto, ResourceInputDto } from '../dto/resource.dto';
import type { Reading } from '../input/edit';
import type { Preconditions } from '../output/entity-tag';
import type { Projection } from '../output/projection';

/** One SCIM operation's circumstances, whether it came alone or in a Bulk request. */
export interface ScimCall extends Preconditions {
  readonly caller: Caller;
  readonly warn: Warn;
  /** All that was sent for the operation, as it came. */
  readonly sent: unknown;
  /** Tells the request log which user the call is about. */
  readonly concerns: (userId: number) => void;
  /** Tells the alerts of a deactivation that changes nothing. The user may have a twin who is still active. */
  readonly confirmsLeaver: (userId: number) => void;
}

/**
 * A resource type's operations, between SCIM's messages and the domain. A write joins the
 * workspace's queue before its method first waits, so writes run in the order of the calls.
 */
export interface ResourceService<Item extends Versioned = Versioned> {
  readonly type: ResourceType;
  readonly ids: IdFormat;
  readonly mapping: ResourceMapping;
  /** The DTO of a POST or PUT. */
  readonly input: Type<ResourceInputDto>;
  readonly repository: {
    search(workspaceId: number, search: Search): Promise<Page<Item>>;
    findHits(workspaceId: number, hits: readonly Hit[], memory?: Memory): Promise<Item[]>;
  };
  create(call: ScimCall, body: ResourceInputDto): Promise<Item>;
  replace(call: ScimCall, id: string, body: ResourceInputDto): Promise<Item>;
  patch(call: ScimCall, id: string, body: PatchRequestDto): Promise<Item>;
  delete(call: ScimCall, id: string): Promise<void>;
  present(call: ScimCall, items: readonly Item[], projection: Projection): Promise<ResourceDto[]>;
}

/** A body is read under the lock, against the workspace's settings as they then are. */
export function readingOf(
  type: ResourceType,
  { warn }: ScimCall,
  { workspace }: WorkspaceState,
): Reading {
  return { type, warn, skipUnknownPaths: workspace.settings.skipUnknownPaths };
}
