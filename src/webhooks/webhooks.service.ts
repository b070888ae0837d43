import { Injectable } from '@nestjs/common';
import { AuditService } from '../audit/audit.service';
import { changesBetween } from '../audit/changes';
import type { EventType } from '../audit/event-types';
import type { Caller } from '../common/caller';
import { Fault } from '../common/fault';
import { type List, type TextPageQueryDto, toList } from '../common/http/list.dto';
import { newId } from '../common/identifiers';
import { timeFromNow } from '../common/instant';
import type { JsonObject } from '../common/json';
import { Keyring } from '../config/keyring';
import { Settings } from '../config/settings';
import { KeysService } from '../workspaces/installation/keys.service';
import { committed } from '../workspaces/read-context';
import { INSTALLATION_ID } from '../workspaces/workspace.entity';
import { WorkspacesRepository } from '../workspaces/workspaces.repository';
import type { WriteContext } from '../workspaces/write-context';
import { WriteQueue } from '../workspaces/write-queue';
import { checkedUrl } from './address.guard';
import { CursorsRepository } from './cursors.repository';
import { newSecret, secretContext } from './signature';
import type { Webhook, WebhookFormat } from './webhook.entity';
import type {
  CreateWebhookDto,
  InstallationReplayDto,
  UpdateWebhookDto,
  WebhookDto,
  WebhookWithSecretDto,
} from './webhooks.dto';
import { WebhooksRepository } from './webhooks.repository';

const MAX_ENDPOINTS = 20;
const SECRET_OVERLAP_MS = 24 * 60 * 60 * 1000;

/** Manages the endpoints of a workspace, or of the installation. */
@Injectable()
export class WebhooksService {
  constructor(
    private readonly webhooks: WebhooksRepository,
    private readonly cursors: CursorsRepository,
    private readonly workspaces: WorkspacesRepository,
    private readonly writes: WriteQueue,
    private readonly audit: AuditService,
    private readonly keyring: Keyring,
    private readonly keys: KeysService,
    private readonly settings: Settings,
  ) {}

  async get(workspaceId: number, id: string): Promise<WebhookDto> {
    return toDto(await this.webhooks.getById(committed(workspaceId), id));
  }

  async list(
    workspaceId: number,
    { after = '', limit }: TextPageQueryDto,
  ): Promise<List<WebhookDto>> {
    const rows = await this.webhooks.list(workspaceId, after, limit + 1);
    return toList(rows.map(toDto), limit, ({ id }) => id);
  }

  create(
    caller: Caller,
    { url, types = null, batchSize = 1, format = 'muster' }: CreateWebhookDto,
  ): Promise<WebhookWithSecretDto> {
    const { href, origin } = checkedUrl(url, this.settings.webhookAllowPrivate);
    requireBatchable(format, batchSize);
    const [id, secret] = [newId('wh'), newSecret()];
    return this.writes.submit(caller, async (context) => {
      const { manager, workspace, now } = context;
      await this.keys.requireCurrent(manager);
      if ((await this.webhooks.count(context)) >= MAX_ENDPOINTS)
        throw new Fault(
          'limit_reached',
          `The workspace is at the limit of ${MAX_ENDPOINTS} webhooks.`,
        );
      // Only the origin is logged: a receiver's path is often a secret.
      this.record(context, 'webhook.created', id, { origin, types, batchSize, format });
      await this.webhooks.insert(context, {
        id,
        workspaceId: workspace.id,
        url: href,
        types,
        batchSize,
        format,
        createdAt: now,
        sealedSecret: this.keyring.seal(secret, secretContext(id)),
        deliveredSeq: workspace.auditSeq,
        revision: 1,
        leaseExpiresAt: now,
        ...dueNow(),
      });
      if (workspace.id === INSTALLATION_ID) await this.cursors.start(context, id);
      return { ...toDto(await this.webhooks.getById(context, id)), secret };
    });
  }

  update(caller: Caller, id: string, request: UpdateWebhookDto): Promise<WebhookDto> {
    const href = request.url && checkedUrl(request.url, this.settings.webhookAllowPrivate).href;
    return this.change(caller, id, (context, row) => {
      const before = toDto(row);
      const {
        types = before.types,
        enabled = before.enabled,
        batchSize = before.batchSize,
        format = before.format,
      } = request;
      requireBatchable(format, batchSize);
      const url = href ?? row.url;
      const changes = changesBetween(before, { ...before, url, types, enabled, batchSize, format });
      if (!changes) return undefined;
      if (changes.url) changes.url = { from: new URL(row.url).origin, to: new URL(url).origin };
      this.record(context, 'webhook.updated', id, { changes });
      const reason = enabled ? null : (row.disabledReason ?? 'An administrator disabled it.');
      const isGivenUp = row.isGivenUp && !enabled;
      return { url, types, batchSize, format, disabledReason: reason, isGivenUp, ...dueNow() };
    });
  }

  /** The old secret signs too for a day, so that the receiver can change over without a gap. */
  async rotateSecret(caller: Caller, id: string): Promise<WebhookWithSecretDto> {
    const secret = newSecret();
    const webhook = await this.change(caller, id, async (context, row) => {
      await this.keys.requireCurrent(context.manager);
      this.record(context, 'webhook.secret_rotated', id, {});
      return {
        sealedSecret: this.keyring.seal(secret, secretContext(id)),
        sealedOldSecret: row.sealedSecret,
        oldSecretExpiresAt: timeFromNow(SECRET_OVERLAP_MS),
      };
    });
    return { ...webhook, secret };
  }

  replay(caller: Caller, id: string, fromSeq: number): Promise<WebhookDto> {
    return this.change(caller, id, (context, row) => {
      requireNoSkip(fromSeq, row.deliveredSeq);
      this.record(context, 'webhook.replayed', id, { fromSeq });
      return { deliveredSeq: fromSeq - 1, ...dueNow() };
    });
  }

  /** For an installation-wide webhook. */
  async replayWorkspace(
    caller: Caller,
    id: string,
    { workspace, fromSeq }: InstallationReplayDto,
  ): Promise<WebhookDto> {
    const workspaceId = (await this.workspaces.getBySlug(workspace)).id;
    return this.change(caller, id, async (context, row) => {
      // The row first, which a delivery also locks before it moves a cursor.
      await this.webhooks.update(context, id, { revision: row.revision + 1 });
      requireNoSkip(fromSeq, await this.cursors.deliveredSeq(context, id, workspaceId));
      await this.cursors.move(context.manager, id, [{ workspaceId, deliveredSeq: fromSeq - 1 }]);
      this.record(context, 'webhook.replayed', id, { workspace, fromSeq });
      return dueNow();
    });
  }

  delete(caller: Caller, id: string): Promise<void> {
    return this.writes.submit(caller, async (context) => {
      const { url } = await this.webhooks.getById(context, id);
      await this.webhooks.delete(context, id);
      this.record(context, 'webhook.deleted', id, { origin: new URL(url).origin });
    });
  }

  private change(
    caller: Caller,
    id: string,
    decide: (
      context: WriteContext,
      row: Webhook,
    ) => Partial<Webhook> | undefined | Promise<Partial<Webhook>>,
  ): Promise<WebhookDto> {
    return this.writes.submit(caller, async (context) => {
      const row = await this.webhooks.getById(context, id);
      const values = await decide(context, row);
      if (values)
        await this.webhooks.update(context, id, { ...values, revision: row.revision + 1 });
      return toDto(Object.assign(row, values));
    });
  }

  private record(context: WriteContext, type: EventType, id: string, details: JsonObject): void {
    this.audit.record(context, type, { type: 'webhook', id }, details);
  }
}

function requireBatchable(format: WebhookFormat, batchSize: number): void {
  if (format === 'slack' && batchSize > 1)
    throw new Fault(
      'invalid_value',
      'batchSize must be 1 for the format slack, which posts one message for each event.',
    );
}

function requireNoSkip(fromSeq: number, deliveredSeq: number): void {
  if (fromSeq > deliveredSeq + 1)
    throw new Fault(
      'invalid_value',
      `fromSeq must be at most ${deliveredSeq + 1}: a replay skips no event.`,
    );
}

function dueNow(): Partial<Webhook> {
  return { failures: 0, failedAttempts: 0, nextAttemptAt: timeFromNow() };
}

function toDto(row: Webhook): WebhookDto {
  const enabled = row.disabledReason === null;
  return {
    id: row.id,
    url: row.url,
    types: row.types,
    enabled,
    disabledReason: row.disabledReason,
    batchSize: row.batchSize,
    format: row.format,
    deliveredSeq: row.workspaceId === INSTALLATION_ID ? undefined : row.deliveredSeq,
    failures: row.failures,
    nextAttemptAt: enabled && row.failures > 0 ? row.nextAttemptAt : null,
    createdAt: row.createdAt,
  };
}
