import type { Dialect } from '../database/dialect';
import type { SqlValue } from '../database/engine';
import { type AttributePath, keysOf, lastOf, nameOf } from '../schema/attribute';
import {
  ALWAYS,
  type Comparison,
  type Condition,
  conjuncts,
  isEquality,
  sizeOf,
} from './condition';
import type { Order, Query } from './paging';
import type { Bind, Field, Holders, Storage } from './storage';

const OPERATORS = { eq: '=', gt: '>', ge: '>=', lt: '<', le: '<=' };
const MAX_LOOKUP_SIZE = 6;
/** Always true. It opens the index of all of a workspace's rows, which look-ups must not use. */
const WHOLE_WORKSPACE = "r.created_at <> ''";

/** What paths are relative to: the resource, or an entry of one of its lists. */
interface Scope {
  readonly document: string;
  readonly fields?: ReadonlyMap<string, Field>;
}

/** The parameters of one statement. Each has a name of its own, so none overwrites another. */
export class Parameters {
  readonly values: Record<string, SqlValue> = {};
  private count = 0;

  readonly bind: Bind = (value) => {
    const name = `p${this.count++}`;
    this.values[name] = value;
    return `:${name}`;
  };
}

/** Translates conditions and sort paths on one resource type into SQL for the `SelectBuilder`. */
export class ConditionTranslator {
  private readonly resource: Scope;

  constructor(
    private readonly storage: Storage,
    private readonly dialect: Dialect,
    private readonly bind: Bind,
  ) {
    this.resource = { document: 'r.search', fields: storage.fields };
  }

  /** The conditions of a `WHERE`. */
  conditions(condition: Condition = ALWAYS, isLookup = this.isLookup(condition)): string[] {
    const conditions = isLookup ? [] : [WHOLE_WORKSPACE];
    for (const part of conjuncts(condition)) {
      // EXISTS alone would be tried on every row; this names the candidates by index.
      const holders = this.holdersOf(part);
      if (holders) conditions.push(holders.find(holders.key, this.bind));
      conditions.push(this.translate(part, this.resource));
    }
    return conditions;
  }

  /** Whether an index leads straight to the few rows that can match. */
  isLookup(condition: Condition = ALWAYS): boolean {
    const isIndexed = (part: Condition): boolean =>
      isEquality(part)
        ? this.storage.fields.get(nameOf(part.path))?.equals !== undefined
        : this.holdersOf(part)?.few === true;
    return sizeOf(condition) <= MAX_LOOKUP_SIZE && conjuncts(condition).some(isIndexed);
  }

  /** Whether no two rows can match. */
  isUnique(condition: Condition = ALWAYS): boolean {
    return conjuncts(condition).some(
      (part) => isEquality(part) && this.storage.fields.get(nameOf(part.path))?.order !== undefined,
    );
  }

  order({ sortBy, descending }: Pick<Query, 'sortBy' | 'descending'>, isLookup: boolean): Order {
    // The sum keeps the planner from giving up a look-up's index for one that has the rows in order.
    if (!sortBy) return { key: isLookup ? '(r.id + 0)' : 'r.id', descending: false };
    const column = this.storage.fields.get(nameOf(sortBy))?.order;
    // A name's index is open only to statements that have a condition on the name.
    if (column)
      return { key: column, descending, opener: column === 'r.id' ? undefined : `${column} <> ''` };
    return { key: this.dialect.byCodePoint(this.sortKey(sortBy)), id: 'r.id', descending };
  }

  /** The text to sort by. For a list it is that of the first entry. */
  sortKey(path: AttributePath): string {
    const depth = path.findIndex((step) => step.multiValued) + 1;
    if (depth === 0) return this.textAt(path, this.resource);
    const [list, rest] = [path.slice(0, depth), path.slice(depth)];
    const relation = this.storage.relations.get(nameOf(list));
    if (!relation) return this.dialect.jsonText('r.search', [...keysOf(list), 0, ...keysOf(rest)]);
    const text = this.textAt(rest, { document: 'NULL', fields: relation.fields });
    return `(SELECT ${text} ${relation.entries} ORDER BY ${relation.orderBy} LIMIT 1)`;
  }

  /** A condition on an entry of a relation, for a statement that joins the relation's tables. */
  onEntry(relation: string, condition: Condition): string {
    const fields = this.storage.relations.get(relation)?.fields;
    return this.translate(condition, { document: 'NULL', fields });
  }

  private translate(condition: Condition, scope: Scope): string {
    switch (condition.kind) {
      case 'and':
      case 'or': {
        if (condition.operands.length === 0) return condition.kind === 'and' ? 'TRUE' : 'FALSE';
        const operands = condition.operands.map((operand) => this.translate(operand, scope));
        return `(${operands.join(` ${condition.kind.toUpperCase()} `)})`;
      }
      case 'not':
        // NOT would leave NULL as NULL, and so lose the rows that lack the value.
        return `((${this.translate(condition.operand, scope)}) IS NOT TRUE)`;
      case 'some':
        return this.exists(condition.path, condition.where);
      case 'present':
        return `${this.textAt(condition.path, scope)} IS NOT NULL`;
      case 'compare':
        return this.compare(condition, scope);
    }
  }

  private exists(path: AttributePath, where: Condition): string {
    const name = nameOf(path);
    const relation = this.storage.relations.get(name);
    if (relation) return `EXISTS (SELECT 1 ${relation.entries} AND ${this.onEntry(name, where)})`;
    const entries = this.dialect.jsonElements('r.search', keysOf(path));
    return `EXISTS (SELECT 1 FROM ${entries} e WHERE ${this.translate(where, { document: 'e.value' })})`;
  }

  /** Never LIKE: its wildcards and its idea of case differ between the databases. */
  private compare({ path, comparator, key }: Comparison, scope: Scope): string {
    const { dialect, bind } = this;
    const byIndex = comparator === 'eq' && scope.fields?.get(nameOf(path))?.equals;
    if (byIndex) return byIndex(key, bind);
    const { assumed } = lastOf(path);
    const stored = this.textAt(path, scope);
    const text = assumed === undefined ? stored : `COALESCE(${stored}, ${bind(assumed)})`;
    switch (comparator) {
      case 'co':
        return `${dialect.position(text, bind(key))} > 0`;
      case 'sw':
        return `${dialect.position(text, bind(key))} = 1`;
      case 'ew': {
        if (key === '') return `${text} IS NOT NULL`;
        const suffix = `CAST(${bind(key)} AS text)`;
        return `${dialect.suffix(text, `length(${suffix})`)} = ${suffix}`;
      }
      default:
        return `${dialect.byCodePoint(text)} ${OPERATORS[comparator]} ${bind(key)}`;
    }
  }

  private textAt(path: AttributePath, { document, fields }: Scope): string {
    return fields?.get(nameOf(path))?.text ?? this.dialect.jsonText(document, keysOf(path));
  }

  /** The index for a condition such as `emails[type eq "work" and value eq "…"]`, if it has one. */
  private holdersOf(condition: Condition): (Holders & { key: string }) | undefined {
    if (condition.kind !== 'some') return undefined;
    const holders = this.storage.holders.get(nameOf(condition.path));
    const equality = conjuncts(condition.where)
      .filter(isEquality)
      .find(({ path }) => nameOf(path) === 'value');
    return holders && equality && { key: equality.key, ...holders };
  }
}
