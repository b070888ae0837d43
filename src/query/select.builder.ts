import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import type { Database } from '../database/database';
import { nameOf } from '../schema/attribute';
import { ConditionTranslator, type Parameters } from './condition.translator';
import type { Order, Selection } from './paging';
import type { Storage } from './storage';

/** The rows of one resource type, in one workspace, that a selection picks. */
export class ResourceSelect {
  readonly translator: ConditionTranslator;
  readonly isLookup: boolean;

  constructor(
    private readonly database: Database,
    private readonly storage: Storage,
    private readonly selection: Selection,
    parameters: Parameters,
  ) {
    this.translator = new ConditionTranslator(storage, database.dialect, parameters.bind);
    this.isLookup =
      selection.condition !== undefined && this.translator.isLookup(selection.condition);
  }

  /** A builder with the table and the conditions. The statement needs the parameter `workspace`. */
  from(isScan: boolean): SelectQueryBuilder<ObjectLiteral> {
    const builder = this.database
      .queryBuilder()
      .from(this.storage.entity, 'r')
      .where('r.workspace_id = :workspace');
    if (isScan) builder.andWhere(this.database.dialect.inTime);
    if (this.selection.condition) this.translator.restrict(builder, this.selection.condition);
    return builder;
  }

  order(descending: boolean): Order {
    const { sortBy } = this.selection;
    // The sum keeps the planner from giving up a look-up's index for one that has the rows in order.
    if (!sortBy) return { key: this.isLookup ? '(r.id + 0)' : 'r.id', descending: false };
    const column = this.storage.fields.get(nameOf(sortBy))?.order;
    if (column) return { key: column, descending };
    return {
      key: this.database.dialect.byCodePoint(this.translator.sortKey(sortBy)),
      id: 'r.id',
      descending,
    };
  }
}
