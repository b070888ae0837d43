import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { Bookmarks } from './bookmarks';
import { ConditionTranslator, Parameters } from './condition.translator';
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
import { type Select, SelectBuilder } from './select.builder';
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

  constructor(
    private readonly database: Database,
    private readonly builder: SelectBuilder,
  ) {}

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
    const translator = new ConditionTranslator(
      source.storage,
      this.database.dialect,
      parameters.bind,
    );
    const isLookup = translator.isLookup(condition);
    const select = {
      storage: source.storage,
      columns: 'COUNT(*) AS total',
      conditions: translator.conditions(condition, isLookup),
      isScan: !isLookup,
    };
    const [row] = await this.run<{ total: number }>(source.workspaceId, select, parameters);
    return row?.total ?? 0;
  }

  private rows<Row>(
    { workspaceId, storage, columns }: Source,
    query: Query,
  ): Promise<(Row & KeyedRow)[]> {
    const { condition, window } = query;
    if (window.limit === 0) return Promise.resolve([]);
    const parameters = new Parameters();
    const translator = new ConditionTranslator(storage, this.database.dialect, parameters.bind);
    const isLookup = translator.isLookup(condition);
    const order = translator.order(query, isLookup);
    const followsIndex =
      !condition &&
      order.id === undefined &&
      !('offset' in window && window.offset > MAX_QUICK_OFFSET);

    const conditions = translator.conditions(condition, isLookup);
    if (order.opener && !isLookup) conditions.push(order.opener);
    if ('after' in window && window.after)
      conditions.push(afterPosition(order, window.after, parameters.bind));
    // One row needs no sort, and both databases would still set one up.
    const sort = translator.isUnique(condition) ? '' : `ORDER BY ${orderClause(order)}`;
    const select = {
      storage,
      columns: 'offset' in window ? columns : `${columns}, ${order.key} AS sort_key`,
      conditions,
      isScan: !isLookup && !followsIndex,
      tail: `${sort} ${windowClause(window, parameters.bind)}`,
    };
    return this.run(workspaceId, select, parameters);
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

  private run<Row>(workspace: number, select: Select, { values }: Parameters): Promise<Row[]> {
    const sql = this.builder.sql(select);
    values.workspace = workspace;
    return select.isScan
      ? this.database.scan(workspace, sql, values)
      : this.database.all(sql, values);
  }
}
