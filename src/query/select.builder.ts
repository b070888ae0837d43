import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Brackets } from 'typeorm';
import { Database } from '../database/database';
import type { Storage } from './storage';

export interface Select {
  readonly storage: Storage;
  readonly columns: string;
  /** All must hold. Values are placeholders, so one text serves every request of the same shape. */
  readonly conditions: readonly string[];
  readonly isScan: boolean;
  /** Order and window. The builder would write a limit into the text, a new statement for each page. */
  readonly tail?: string;
}

/** Makes the statements of lists and searches. Each needs the parameter `workspace`. */
@Injectable()
export class SelectBuilder {
  private readonly built = new LRUCache<string, string>({
    maxSize: 1_000_000,
    sizeCalculation: (sql, shape) => sql.length + shape.length,
  });

  constructor(private readonly database: Database) {}

  sql(select: Select): string {
    const { storage, columns, conditions, isScan, tail = '' } = select;
    const shape = [storage.entity.name, columns, isScan, tail, ...conditions].join('\n');
    let sql = this.built.get(shape);
    if (sql === undefined) this.built.set(shape, (sql = `${this.build(select)} ${tail}`));
    return sql;
  }

  private build({ storage, columns, conditions, isScan }: Select): string {
    const builder = this.database
      .queryBuilder()
      .select(columns)
      .from(storage.entity, 'r')
      .where('r.workspace_id = :workspace');
    if (isScan) builder.andWhere(this.database.dialect.inTime);
    // In brackets, so that no `OR` can escape the workspace's condition.
    for (const condition of conditions)
      builder.andWhere(new Brackets((inner) => inner.where(condition)));
    return builder.getQuery();
  }
}
