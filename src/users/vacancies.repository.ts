import { Injectable } from '@nestjs/common';
import { nameKey } from '../common/text';
import { Database } from '../database/database';
import { UserRow } from '../database/entities/user.entity';
import type { Subject } from '../database/read-ahead';
import type { Transaction } from '../database/transaction';

/** A `userName` that no one has, in any case or Unicode form. */
export interface Vacancy {
  /** The id for a new user of that name. To be asked for last, so that a refusal uses up none. */
  readonly takeId: () => Promise<number>;
}

@Injectable()
export class VacanciesRepository {
  constructor(private readonly database: Database) {}

  /** Reads as undefined if the name is taken. */
  subject(userName: string): Subject<Vacancy> {
    return { key: nameKey(userName), readAll: this.readAll };
  }

  private readonly readAll = async (
    tx: Transaction,
    workspaceId: number,
    keys: readonly string[],
  ): Promise<Map<string, Vacancy>> => {
    // NOT EXISTS could be planned as a join with all of the workspace's users.
    const free = await tx.all<{ value: string }>(
      `SELECT k.value FROM ${this.database.dialect.texts(':keys')} k WHERE
       (SELECT id FROM users WHERE workspace_id = :workspaceId AND user_name_key = k.value) IS NULL`,
      { workspaceId, keys },
    );
    let ids: number[] = [];
    const takeId = async (): Promise<number> => {
      if (ids.length === 0) ids = await tx.newIds(UserRow, free.length);
      return Number(ids.shift());
    };
    return new Map(free.map(({ value }) => [value, { takeId }]));
  };
}
