import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { Bookmarks } from './bookmarks';
import { Parameters } from './condition.translator';
import {
  afterPosition,
  evidentTotal,
  type KeyedRow,
  orderClause,
  type Page,
  type Query,
  toPage,
  windowClause,
} from './paging';
import { ResourceSelect } from './select.builder';
import type { Storage } from './storage';

/** Skipping more index entries than this takes long enough to count as a scan. */
const MAX_QUICK_OFFSET = 2000;

/** What to read: the columns of a resource type, in one workspace. */
export interface Source {
  readonly workspaceId: number;
  readonly storage: Storage;
  readonly columns: string;
}

/** Runs queries. The database filters, sorts and pages; no row is loaded to be thrown away. */
@Injectable()
export class Finder {
  private readonly bookmarks = new Bookmarks();

  constructor(private readonly database: Database) {}

  async find<Row>(source: Source, query: Query): Promise<Page<Row>> {
    const { window } = query;
    if (query.condition) {
      const rows = await this.rows<Row>(source, query);
      return toPage(rows, window, evidentTotal(rows, window) ?? (await this.count(source, query)));
    }
    const { total, deletions } = await this.counters(source);
    if (query.sortBy || !('offset' in window))
      return toPage(await this.rows<Row>(source, query), window, total);

    const list = `${source.storage.entity.name} ${source.workspaceId} ${deletions}`;
    const mark = this.bookmarks.nearest(list, window.offset);
    const rest = {
      limit: window.limit,
      offset: window.offset - mark.offset,
      after: [mark.id, mark.id] as const,
    };
    const rows = await this.rows<Row>(source, { ...query, window: rest });
    const last = rows.at(-1);
    if (last) this.bookmarks.add(list, { offset: window.offset + rows.length, id: last.id });
    return { total, items: rows };
  }

  async count(
    source: Omit<Source, 'columns'>,
    { condition }: Pick<Query, 'condition'>,
  ): Promise<number> {
    if (!condition) return (await this.counters(source)).total;
    const parameters = new Parameters();
    const select = new ResourceSelect(this.database, source.storage, { condition }, parameters);
    const sql = select.from(!select.isLookup).select('COUNT(*)', 'total').getQuery();
    const [row] = await this.run<{ total: number }>(
      source.workspaceId,
      sql,
      parameters,
      !select.isLookup,
    );
    return row?.total ?? 0;
  }

  private async rows<Row>(source: Source, query: Query): Promise<(Row & KeyedRow)[]> {
    const { window } = query;
    if (window.limit === 0) return [];
    const parameters = new Parameters();
    const select = new ResourceSelect(this.database, source.storage, query, parameters);
    const order = select.order(query.descending);
    const followsIndex =
      !query.condition &&
      order.id === undefined &&
      !('offset' in window && window.offset > MAX_QUICK_OFFSET);
    const isScan = !select.isLookup && !followsIndex;

    const builder = select.from(isScan).select(source.columns).addSelect(order.key, 'sort_key');
    if ('after' in window && window.after)
      builder.andWhere(afterPosition(order, window.after, parameters.bind));
    // The builder would write the limit and offset into the text, making each page a new statement.
    const sql = `${builder.getQuery()} ORDER BY ${orderClause(order)} ${windowClause(window, parameters.bind)}`;
    return this.run(source.workspaceId, sql, parameters, isScan);
  }

  private async counters({
    workspaceId,
    storage,
  }: Omit<Source, 'columns'>): Promise<{ total: number; deletions: number }> {
    const { count, deletions } = storage.counters;
    const [row] = await this.database.all<{ total: number; deletions: number }>(
      `SELECT ${count} AS total, ${deletions} AS deletions FROM workspaces WHERE id = :workspaceId`,
      { workspaceId },
    );
    return row ?? { total: 0, deletions: 0 };
  }

  private run<Row>(
    workspace: number,
    sql: string,
    { values }: Parameters,
    isScan: boolean,
  ): Promise<Row[]> {
    const params = { ...values, workspace };
    return isScan ? this.database.scan(workspace, sql, params) : this.database.all(sql, params);
  }
}
