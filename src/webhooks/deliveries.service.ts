import { Injectable } from '@nestjs/common';
import { AuditLog } from '../audit/audit-log.service';
import type { AuditEvent } from '../audit/chain';
import { timeFromNow } from '../common/instant';
import { Database } from '../database/database';
import { DeliveryRow, WebhookRow } from '../database/entities/webhook.entity';
import type { Transaction } from '../database/transaction';
import { localOrigin } from '../database/write-context';
import { WriteQueue } from '../database/write-queue';
import { type List, type NumberPageQueryDto, toList } from '../http/list.dto';
import { retryDelayMs } from './retry.schedule';
import type { Attempt } from './webhook.sender';
import type { DeliveryDto } from './webhooks.dto';

const KEPT_ATTEMPTS = 1000;
const GONE = 410;

/** Keeps each endpoint's place in the feed, and the history of its attempts. */
@Injectable()
export class DeliveriesService {
  constructor(
    private readonly database: Database,
    private readonly writes: WriteQueue,
    private readonly audit: AuditLog,
  ) {}

  async list(
    webhookId: string,
    { after = Number.MAX_SAFE_INTEGER, limit }: NumberPageQueryDto,
  ): Promise<List<DeliveryDto>> {
    const rows = await this.database.all<DeliveryDto>(
      `SELECT id, seq, event_id AS "eventId", event_type AS "eventType", attempt, time,
         duration_ms AS "durationMs", status, error
       FROM webhook_deliveries WHERE webhook_id = :webhookId AND id < :after ORDER BY id DESC LIMIT :limit`,
      { webhookId, after, limit: limit + 1 },
    );
    return toList(rows, limit, ({ id }) => id);
  }

  /** Moves an endpoint past events that are not of its types. */
  async skipTo(webhook: WebhookRow, seq: number): Promise<void> {
    await this.database.transaction((tx) => this.advance(tx, webhook, { delivered_seq: seq }));
  }

  /** An event is never skipped: an endpoint that keeps failing is disabled, and keeps its place. */
  async record(webhook: WebhookRow, event: AuditEvent, attempt: Attempt): Promise<void> {
    const failures = webhook.failures + 1;
    const delay = attempt.status === GONE ? undefined : retryDelayMs(failures);
    const store = async (tx: Transaction, values: Partial<WebhookRow>): Promise<boolean> => {
      const isCurrent = await this.advance(tx, webhook, values);
      if (isCurrent) await remember(tx, webhook, event, attempt);
      return isCurrent;
    };
    if (attempt.error === null) {
      await this.database.transaction((tx) => store(tx, { delivered_seq: event.seq, failures: 0 }));
    } else if (delay !== undefined) {
      await this.database.transaction((tx) =>
        store(tx, { failures, next_attempt_at: timeFromNow(delay) }),
      );
    } else {
      const reason =
        attempt.status === GONE
          ? 'The endpoint answered 410 Gone.'
          : `${failures} attempts in a row failed.`;
      await this.writes.submit(
        { ...localOrigin('system'), workspaceId: webhook.workspace_id },
        async (context) => {
          if (await store(context.tx, { failures, disabled_reason: reason })) {
            this.audit.record(
              context,
              'webhook.disabled',
              { type: 'webhook', id: webhook.id },
              { reason },
            );
          }
        },
      );
    }
  }

  /** Changes the row, unless an administrator or another instance has since it was read. */
  private async advance(
    tx: Transaction,
    { id, revision, lease_holder: holder }: WebhookRow,
    values: Partial<WebhookRow>,
  ): Promise<boolean> {
    const rows = await tx.all(
      `SELECT id FROM webhooks WHERE id = :id AND revision = :revision AND lease_holder = :holder ${this.database.dialect.lockRows}`,
      { id, revision, holder },
    );
    if (rows.length > 0) tx.update(WebhookRow, id, values);
    return rows.length > 0;
  }
}

async function remember(
  tx: Transaction,
  { id, failures }: WebhookRow,
  event: AuditEvent,
  attempt: Attempt,
): Promise<void> {
  const { time, durationMs, status, error } = attempt;
  tx.insert(DeliveryRow, [
    {
      webhook_id: id,
      seq: event.seq,
      event_id: event.id,
      event_type: event.type,
      attempt: failures + 1,
      time,
      duration_ms: durationMs,
      status,
      error,
    },
  ]);
  await tx.run(
    `DELETE FROM webhook_deliveries WHERE webhook_id = :id
     AND id <= (SELECT id FROM webhook_deliveries WHERE webhook_id = :id ORDER BY id DESC LIMIT 1 OFFSET ${KEPT_ATTEMPTS})`,
    { id },
  );
}
