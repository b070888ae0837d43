import { Injectable } from '@nestjs/common';
import { quote } from '../../common/text';
import { Keyring } from '../../config/keyring';
import type { Page, Query, Selection } from '../../query/paging';
import { UnionFinder } from '../../query/union-finder.service';
import type { AttributePath } from '../../schema/attribute';
import { resolvePath, type ResourceType } from '../../schema/resource-type';
import type { SearchParameters } from '../dto/query.dto';
import { parseFilter } from '../filter/filter.parser';
import { printFilter } from '../filter/filter.printer';
import { comparablePath, resolveFilter } from '../filter/filter.resolver';
import { renderList } from '../output/list.response';
import { Projection } from '../output/projection';
import type { ResourceEndpoint, ScimCall } from '../resources/resource.endpoint';
import { ScimError } from '../scim.error';
import { CursorCodec } from './cursor.codec';
import { cursorWindow, indexWindow } from './window.reader';

/** One resource type's share of a search. */
interface Scope extends Selection {
  readonly endpoint: ResourceEndpoint;
  readonly projection: Projection;
}

type Paging = Pick<Query, 'descending' | 'window'>;

/** Answers list and search requests, over one resource type or several. */
@Injectable()
export class SearchService {
  constructor(
    private readonly unionFinder: UnionFinder,
    private readonly keyring: Keyring,
  ) {}

  async search(
    call: ScimCall,
    endpoints: readonly ResourceEndpoint[],
    request: SearchParameters,
  ): Promise<string> {
    const filter = typeof request.filter === 'string' ? parseFilter(request.filter) : undefined;
    const sortBy = request.sortBy?.trim() ?? '';
    const descending = request.sortOrder?.toLowerCase() === 'descending';
    const types = endpoints.map(({ type }) => type);
    const scopes = endpoints.map((endpoint) => ({
      endpoint,
      condition: filter && resolveFilter(endpoint.type, filter, types),
      sortBy: sortPath(endpoint.type, sortBy),
      projection: new Projection(endpoint.type, request),
    }));
    if (sortBy && scopes.every((scope) => !scope.sortBy)) {
      throw new ScimError(
        'invalidValue',
        `sortBy must name a stored, simple attribute, and ${quote(sortBy)} does not.`,
      );
    }

    const identity = (): unknown[] => [
      call.caller.workspaceId,
      types.map(({ name }) => name),
      filter && printFilter(filter),
      sortBy.toLowerCase(),
      descending,
    ];
    const codec =
      typeof request.cursor === 'string'
        ? new CursorCodec(this.keyring, JSON.stringify(identity()))
        : undefined;
    const window = codec ? cursorWindow(request, codec) : indexWindow(request);
    const [only, second] = scopes;
    const page = await (only && !second
      ? this.findIn(call, only, { descending, window })
      : this.findAcross(call, scopes, { descending, window }));
    return renderList(page.items, {
      totalResults: page.total,
      startIndex: 'offset' in window ? window.offset + 1 : undefined,
      nextCursor: page.next && codec?.encode({ after: page.next, count: window.limit }),
    });
  }

  private async findIn(
    call: ScimCall,
    { endpoint, condition, sortBy, projection }: Scope,
    paging: Paging,
  ): Promise<Page<string>> {
    const page = await endpoint.reader.find(call.caller.workspaceId, {
      condition,
      sortBy,
      ...paging,
    });
    return { ...page, items: await endpoint.represent(call, page.items, projection) };
  }

  private async findAcross(
    call: ScimCall,
    scopes: readonly Scope[],
    paging: Paging,
  ): Promise<Page<string>> {
    const { workspaceId } = call.caller;
    const parts = scopes.map((scope) => ({ ...scope, storage: scope.endpoint.reader.storage }));
    const page = await this.unionFinder.find(workspaceId, parts, paging);
    const found: Map<number, string | undefined>[] = [];
    for (const [part, { endpoint, projection }] of scopes.entries()) {
      const items = await endpoint.reader.getMany(
        workspaceId,
        page.items.filter((hit) => hit.part === part).map(({ id }) => id),
      );
      const resources = await endpoint.represent(call, items, projection);
      found.push(new Map(items.map(({ id }, index) => [id, resources[index]])));
    }
    // A resource that was deleted between the two reads is left out.
    const items = page.items.map(({ part, id }) => found[part]?.get(id));
    return { ...page, items: items.filter((resource) => resource !== undefined) };
  }
}

function sortPath(type: ResourceType, name: string): AttributePath | undefined {
  const path = name ? resolvePath(type, name) : undefined;
  return path?.length ? comparablePath(path) : undefined;
}
