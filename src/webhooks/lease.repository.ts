import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { timeFromNow } from '../common/instant';
import { Database } from '../database/database';
import type { Params } from '../database/engine';
import type { WebhookRow } from '../database/entities/webhook.entity';

export const LEASE_MS = 10_000;

const DUE = 'disabled_reason IS NULL AND next_attempt_at <= :now';
const FREE = '(lease_holder IS NULL OR lease_holder = :holder OR lease_expires_at <= :now)';

/** Gives each endpoint to one instance at a time. The lease of an instance that dies runs out. */
@Injectable()
export class Leases {
  readonly holder = randomUUID();

  constructor(private readonly database: Database) {}

  /** The endpoints that have events waiting, and no other instance at work on them. */
  async due(): Promise<string[]> {
    const rows = await this.database.all<{ id: string }>(
      `SELECT h.id FROM webhooks h JOIN workspaces w ON w.id = h.workspace_id
       WHERE h.delivered_seq < w.audit_seq AND ${DUE} AND ${FREE}`,
      this.params(),
    );
    return rows.map(({ id }) => id);
  }

  async take(id: string): Promise<boolean> {
    return (
      (await this.update(
        `lease_holder = :holder, lease_expires_at = :expires WHERE id = :id AND ${FREE}`,
        id,
      )) === 1
    );
  }

  /** The endpoint as it now is, if it is still this instance's and due. */
  async held(id: string): Promise<WebhookRow | undefined> {
    const sql = `SELECT * FROM webhooks WHERE id = :id AND lease_holder = :holder AND lease_expires_at > :now AND ${DUE}`;
    const [row] = await this.database.all<WebhookRow>(sql, this.params(id));
    return row;
  }

  async renewAll(): Promise<void> {
    await this.update('lease_expires_at = :expires WHERE lease_holder = :holder');
  }

  async release(id: string): Promise<void> {
    await this.update('lease_holder = NULL WHERE id = :id AND lease_holder = :holder', id);
  }

  private update(clauses: string, id?: string): Promise<number> {
    return this.database.transaction((tx) =>
      tx.run(`UPDATE webhooks SET ${clauses}`, this.params(id)),
    );
  }

  private params(id = ''): Params {
    return { id, holder: this.holder, now: timeFromNow(), expires: timeFromNow(LEASE_MS) };
  }
}
