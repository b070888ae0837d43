import { Injectable } from '@nestjs/common';
import { Database } from '../database/database';
import { nameOf } from '../schema/attribute';
import { ConditionTranslator, Parameters } from './condition.translator';
import { Finder } from './finder.service';
import {
  afterPosition,
  evidentTotal,
  type KeyedRow,
  type Order,
  orderClause,
  type Page,
  type Query,
  type Selection,
  toPage,
  windowClause,
} from './paging';
import { SelectBuilder } from './select.builder';
import type { Storage } from './storage';

/** Above any id. Each part's ids are moved into a range of their own, which makes ties break. */
const ID_RANGE = 1e15;

export interface Part extends Selection {
  readonly storage: Storage;
}

export interface Hit {
  /** The index of the part that it came from. */
  readonly part: number;
  readonly id: number;
}

/** Runs one query over several resource types, in one order. */
@Injectable()
export class UnionFinder {
  constructor(
    private readonly database: Database,
    private readonly finder: Finder,
    private readonly builder: SelectBuilder,
  ) {}

  async find(
    workspaceId: number,
    parts: readonly Part[],
    { descending, window }: Pick<Query, 'descending' | 'window'>,
  ): Promise<Page<Hit>> {
    const parameters = new Parameters();
    const sortBy = parts.find((part) => part.sortBy)?.sortBy;
    const order: Order =
      sortBy && nameOf(sortBy) !== 'id'
        ? { key: this.database.dialect.byCodePoint('text_key'), id: 'id', descending }
        : { key: 'id', descending: descending && sortBy !== undefined };
    const selects = parts.map((part, index) => this.select(part, index, parameters));
    const after =
      'after' in window && window.after
        ? afterPosition(order, window.after, parameters.bind)
        : 'TRUE';
    const rows = await this.database.scan<KeyedRow>(
      workspaceId,
      `SELECT id, ${order.key} AS sort_key FROM (${selects.join(' UNION ALL ')}) hits
       WHERE ${after} ORDER BY ${orderClause(order)} ${windowClause(window, parameters.bind)}`,
      { ...parameters.values, workspace: workspaceId },
    );
    const page = toPage(
      rows,
      window,
      evidentTotal(rows, window) ?? (await this.count(workspaceId, parts)),
    );
    return {
      ...page,
      items: page.items.map(({ id }) => ({ part: Math.floor(id / ID_RANGE), id: id % ID_RANGE })),
    };
  }

  private select(
    { storage, condition, sortBy }: Part,
    index: number,
    { bind }: Parameters,
  ): string {
    const translator = new ConditionTranslator(storage, this.database.dialect, bind);
    const key = sortBy ? translator.sortKey(sortBy) : 'CAST(NULL AS text)';
    const columns = `r.id + ${index * ID_RANGE} AS id, ${key} AS text_key`;
    return this.builder.sql({
      storage,
      columns,
      conditions: translator.conditions(condition),
      isScan: true,
    });
  }

  private async count(workspaceId: number, parts: readonly Part[]): Promise<number> {
    let total = 0;
    for (const part of parts)
      total += await this.finder.count({ workspaceId, storage: part.storage }, part);
    return total;
  }
}
