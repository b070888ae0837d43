import { Injectable } from '@nestjs/common';
import { AuditLog } from '../audit/audit-log.service';
import { changesBetween } from '../audit/changes';
import type { EventType } from '../audit/event-types';
import { Fault } from '../common/fault';
import { idOrNone, newId } from '../common/identifiers';
import { timeFromNow } from '../common/instant';
import type { JsonObject } from '../common/json';
import { quote } from '../common/text';
import { Keyring } from '../config/keyring';
import { Settings } from '../config/settings';
import { Database } from '../database/database';
import type { Reader } from '../database/engine';
import { WebhookRow } from '../database/entities/webhook.entity';
import type { Caller, WriteContext } from '../database/write-context';
import { WriteQueue } from '../database/write-queue';
import { type List, type TextPageQueryDto, toList } from '../http/list.dto';
import { checkedUrl } from './address.guard';
import { newSecret, secretContext } from './signature';
import type {
  CreateWebhookDto,
  UpdateWebhookDto,
  WebhookDto,
  WebhookWithSecretDto,
} from './webhooks.dto';

const MAX_ENDPOINTS = 20;
const SECRET_OVERLAP_MS = 24 * 60 * 60 * 1000;

/** Manages a workspace's endpoints. */
@Injectable()
export class WebhooksService {
  constructor(
    private readonly database: Database,
    private readonly writes: WriteQueue,
    private readonly audit: AuditLog,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
  ) {}

  async get(workspaceId: number, id: string): Promise<WebhookDto> {
    return toDto(await find(this.database, workspaceId, id));
  }

  async list(
    workspaceId: number,
    { after = '', limit }: TextPageQueryDto,
  ): Promise<List<WebhookDto>> {
    const sql =
      'SELECT * FROM webhooks WHERE workspace_id = :workspaceId AND id > :after ORDER BY id LIMIT :limit';
    const rows = await this.database.all<WebhookRow>(sql, { workspaceId, after, limit: limit + 1 });
    return toList(rows.map(toDto), limit, ({ id }) => id);
  }

  create(caller: Caller, { url, types = null }: CreateWebhookDto): Promise<WebhookWithSecretDto> {
    const { href, origin } = checkedUrl(url, this.settings.webhookAllowPrivate);
    const [id, secret] = [newId('wh'), newSecret()];
    return this.writes.submit(caller, async (context) => {
      const { tx, workspace, now } = context;
      const others = await tx.all('SELECT id FROM webhooks WHERE workspace_id = :workspace', {
        workspace: workspace.id,
      });
      if (others.length >= MAX_ENDPOINTS)
        throw new Fault('conflict', `The workspace is at the limit of ${MAX_ENDPOINTS} webhooks.`);
      // Only the origin is logged: a receiver's path is often a secret.
      this.record(context, 'webhook.created', id, { origin, types });
      tx.insert(WebhookRow, [
        {
          id,
          workspace_id: workspace.id,
          url: href,
          types: types && JSON.stringify(types),
          created_at: now,
          sealed_secret: this.keyring.seal(secret, secretContext(id)),
          delivered_seq: workspace.audit_seq,
          revision: 1,
          lease_expires_at: now,
          ...dueNow(),
        },
      ]);
      return { ...toDto(await find(tx, workspace.id, id)), secret };
    });
  }

  update(caller: Caller, id: string, request: UpdateWebhookDto): Promise<WebhookDto> {
    const href = request.url && checkedUrl(request.url, this.settings.webhookAllowPrivate).href;
    return this.change(caller, id, (context, row) => {
      const before = toDto(row);
      const { types = before.types, enabled = before.enabled } = request;
      const url = href ?? row.url;
      const changes = changesBetween(before, { ...before, url, types, enabled });
      if (!changes) return undefined;
      if (changes.url) changes.url = { from: new URL(row.url).origin, to: new URL(url).origin };
      this.record(context, 'webhook.updated', id, { changes });
      const reason = enabled ? null : (row.disabled_reason ?? 'An administrator disabled it.');
      return { url, types: types && JSON.stringify(types), disabled_reason: reason, ...dueNow() };
    });
  }

  /** The old secret signs too for a day, so that the receiver can change over without a gap. */
  async rotateSecret(caller: Caller, id: string): Promise<WebhookWithSecretDto> {
    const secret = newSecret();
    const webhook = await this.change(caller, id, (context, row) => {
      this.record(context, 'webhook.secret_rotated', id, {});
      return {
        sealed_secret: this.keyring.seal(secret, secretContext(id)),
        sealed_old_secret: row.sealed_secret,
        old_secret_expires_at: timeFromNow(SECRET_OVERLAP_MS),
      };
    });
    return { ...webhook, secret };
  }

  replay(caller: Caller, id: string, fromSeq: number): Promise<WebhookDto> {
    return this.change(caller, id, (context, row) => {
      if (fromSeq > row.delivered_seq + 1) {
        throw new Fault(
          'invalid',
          `fromSeq must be at most ${row.delivered_seq + 1}: a replay skips no event.`,
        );
      }
      this.record(context, 'webhook.replayed', id, { fromSeq });
      return { delivered_seq: fromSeq - 1, ...dueNow() };
    });
  }

  delete(caller: Caller, id: string): Promise<void> {
    return this.writes.submit(caller, async (context) => {
      const { url } = await find(context.tx, context.workspace.id, id);
      await context.tx.run('DELETE FROM webhooks WHERE id = :id', { id });
      this.record(context, 'webhook.deleted', id, { origin: new URL(url).origin });
    });
  }

  private change(
    caller: Caller,
    id: string,
    decide: (context: WriteContext, row: WebhookRow) => Partial<WebhookRow> | undefined,
  ): Promise<WebhookDto> {
    return this.writes.submit(caller, async (context) => {
      const row = await find(context.tx, context.workspace.id, id);
      const values = decide(context, row);
      if (values) context.tx.update(WebhookRow, id, { ...values, revision: row.revision + 1 });
      return toDto(Object.assign(row, values));
    });
  }

  private record(context: WriteContext, type: EventType, id: string, details: JsonObject): void {
    this.audit.record(context, type, { type: 'webhook', id }, details);
  }
}

export function typesOf({ types }: WebhookRow): string[] | null {
  return types === null ? null : (JSON.parse(types) as string[]);
}

function dueNow(): Partial<WebhookRow> {
  return { failures: 0, next_attempt_at: timeFromNow() };
}

async function find(reader: Reader, workspaceId: number, id: string): Promise<WebhookRow> {
  const sql = 'SELECT * FROM webhooks WHERE id = :id AND workspace_id = :workspaceId';
  const [row] = await reader.all<WebhookRow>(sql, { id: idOrNone(id), workspaceId });
  if (!row) throw new Fault('not-found', `No webhook has the id ${quote(id)} in this workspace.`);
  return row;
}

function toDto(row: WebhookRow): WebhookDto {
  const enabled = row.disabled_reason === null;
  return {
    id: row.id,
    url: row.url,
    types: typesOf(row),
    enabled,
    disabledReason: row.disabled_reason,
    deliveredSeq: row.delivered_seq,
    failures: row.failures,
    nextAttemptAt: enabled && row.failures > 0 ? row.next_attempt_at : null,
    createdAt: row.created_at,
  };
}
