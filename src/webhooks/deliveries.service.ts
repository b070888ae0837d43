import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { AuditService } from '../audit/audit.service';
import type { ChainedEvent } from '../audit/chain';
import { localOrigin } from '../common/caller';
import { type List, type NumberPageQueryDto, toList } from '../common/http/list.dto';
import { timeFromNow } from '../common/instant';
import { TransactionService } from '../database/transaction.service';
import { UnloggedChanges } from '../workspaces/unlogged-changes';
import { WriteQueue } from '../workspaces/write-queue';
import { type Batch, mustShrink } from './batch.reader';
import { CursorsRepository, type Place } from './cursors.repository';
import { DeliveriesRepository } from './deliveries.repository';
import type { Delivery } from './delivery.entity';
import { retryDelayMs } from './retry.schedule';
import type { Webhook } from './webhook.entity';
import type { Attempt } from './webhook.sender';
import type { DeliveryDto } from './webhooks.dto';
import { WebhooksRepository } from './webhooks.repository';

const GONE = 410;

/** Keeps each endpoint's place in the feed, and the history of its attempts. */
@Injectable()
export class DeliveriesService {
  constructor(
    private readonly webhooks: WebhooksRepository,
    private readonly deliveries: DeliveriesRepository,
    private readonly cursors: CursorsRepository,
    private readonly transactions: TransactionService,
    private readonly writes: WriteQueue,
    private readonly audit: AuditService,
    private readonly changes: UnloggedChanges,
  ) {}

  async list(
    webhookId: string,
    { after = Number.MAX_SAFE_INTEGER, limit }: NumberPageQueryDto,
  ): Promise<List<DeliveryDto>> {
    const deliveries = await this.deliveries.newestFirst(webhookId, after, limit + 1);
    return toList(deliveries.map(toDto), limit, ({ id }) => id);
  }

  /** Moves an endpoint past events that are not of its types. */
  async skip(webhook: Webhook, { places }: Batch): Promise<void> {
    await this.transactions.run((manager) => this.advance(manager, webhook, places, {}));
  }

  /** An event is never skipped: an endpoint that keeps failing is disabled, and keeps its place. */
  async record(
    webhook: Webhook,
    batch: Batch,
    first: ChainedEvent,
    { retryAfterMs, ...attempt }: Attempt,
  ): Promise<void> {
    // A receiver that names its own wait is alive, and comes no nearer to being disabled.
    const failures =
      retryAfterMs === undefined ? webhook.failures + 1 : Math.max(1, webhook.failures);
    const failedAttempts = webhook.failedAttempts + 1;
    const delay = attempt.status === GONE ? undefined : (retryAfterMs ?? retryDelayMs(failures));
    const delivery = {
      ...attempt,
      webhookId: webhook.id,
      events: batch.events.length,
      workspace: first.workspace,
      seq: first.seq,
      eventId: first.id,
      eventType: first.type,
      attempt: webhook.failures + 1,
    };
    const store = async (manager: EntityManager, values: Partial<Webhook>): Promise<boolean> => {
      const isCurrent = await this.advance(
        manager,
        webhook,
        attempt.error === null ? batch.places : [],
        values,
      );
      if (isCurrent) await this.deliveries.add(manager, delivery);
      return isCurrent;
    };
    if (attempt.error === null) {
      await this.transactions.run((manager) => store(manager, { failures: 0, failedAttempts: 0 }));
    } else if (mustShrink(batch, attempt)) {
      // A smaller batch follows at once, so this uses up no try.
      await this.transactions.run((manager) => store(manager, {}));
    } else if (delay !== undefined) {
      await this.transactions.run((manager) =>
        store(manager, {
          failures,
          failedAttempts,
          nextAttemptAt: timeFromNow(delay),
          retryDelayMs: delay,
        }),
      );
    } else {
      const reason =
        attempt.status === GONE
          ? 'The endpoint answered 410 Gone.'
          : `${failures} attempts in a row failed.`;
      await this.writes.submit(
        { ...localOrigin('system'), workspaceId: webhook.workspaceId },
        async (context) => {
          if (
            await store(context.manager, {
              failures,
              failedAttempts,
              disabledReason: reason,
              isGivenUp: true,
            })
          )
            this.audit.record(
              context,
              'webhook.disabled',
              { type: 'webhook', id: webhook.id },
              { reason },
            );
        },
      );
    }
    if (attempt.error !== null || webhook.failedAttempts > 0)
      this.changes.next(webhook.workspaceId);
  }

  /** False if the webhook has been changed, or has gone to another instance, since it was read. */
  private async advance(
    manager: EntityManager,
    webhook: Webhook,
    places: readonly Place[],
    values: Partial<Webhook>,
  ): Promise<boolean> {
    const own = places.find(({ workspaceId }) => workspaceId === webhook.workspaceId);
    const { deliveredSeq } = own ?? webhook;
    const isCurrent = await this.webhooks.updateIfCurrent(manager, webhook, {
      ...values,
      deliveredSeq,
    });
    const others = places.filter((place) => place !== own);
    if (isCurrent && others.length > 0) await this.cursors.move(manager, webhook.id, others);
    return isCurrent;
  }
}

function toDto(delivery: Delivery): DeliveryDto {
  return {
    id: delivery.id,
    events: delivery.events,
    workspace: delivery.workspace,
    seq: delivery.seq,
    eventId: delivery.eventId,
    eventType: delivery.eventType,
    attempt: delivery.attempt,
    time: delivery.time,
    durationMs: delivery.durationMs,
    status: delivery.status,
    error: delivery.error,
  };
}
