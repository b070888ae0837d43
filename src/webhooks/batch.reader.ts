import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { AuditFeedService } from '../audit/audit-feed.service';
import type { ChainedEvent } from '../audit/chain';
import { EVENT_TYPES, matchesType } from '../audit/event-types';
import { INSTALLATION_ID } from '../workspaces/workspace.entity';
import { CursorsRepository, type Place } from './cursors.repository';
import type { Webhook } from './webhook.entity';
import { type Attempt, TOO_LARGE } from './webhook.sender';

/** 1 MiB, less the room for the envelope. */
const MAX_BYTES = 1024 * 1024 - 100;
/** After this long, a receiver that has refused a batch is offered a full one again. */
const SHRUNK_FOR_MS = 60 * 60 * 1000;

export interface Batch {
  /** It may have none, where the feeds have only events of other types. */
  readonly events: ChainedEvent[];
  /** Where the webhook stands once they are delivered. */
  readonly places: Place[];
}

/** Whether the receiver found a batch too large that can be made smaller. */
export function mustShrink({ events }: Batch, { status }: Attempt): boolean {
  return status === TOO_LARGE && events.length > 1;
}

/** Reads what is waiting for a webhook. The workspaces of an installation-wide one take turns. */
@Injectable()
export class BatchReader {
  private readonly shrunkBytes = new LRUCache<string, number>({ max: 10_000, ttl: SHRUNK_FOR_MS });

  constructor(
    private readonly feed: AuditFeedService,
    private readonly cursors: CursorsRepository,
  ) {}

  async next(webhook: Webhook, lastWorkspaceId: number): Promise<Batch> {
    const batch: Batch = { events: [], places: [] };
    const maxBytes = this.shrunkBytes.get(keyOf(webhook)) ?? MAX_BYTES;
    let bytes = 0;
    // A head is read before its events, so that one which commits meanwhile is not skipped with the rest.
    for (const { workspaceId, deliveredSeq, head } of await this.cursors.backlogs(
      webhook,
      lastWorkspaceId,
    )) {
      const types = typesFor(webhook, workspaceId);
      if (types?.length === 0) {
        batch.places.push({ workspaceId, deliveredSeq: head });
        continue;
      }
      const filter = { after: deliveredSeq, type: types?.join() };
      const { data, next } = await this.feed.page(
        workspaceId,
        filter,
        webhook.batchSize - batch.events.length,
        { maxBytes: maxBytes - bytes },
      );
      const place = { workspaceId, deliveredSeq };
      for (const event of data) {
        bytes += sizeOf(event);
        if (bytes > maxBytes && batch.events.length > 0) break;
        batch.events.push(event);
        place.deliveredSeq = event.seq;
      }
      const hasRoom = bytes <= maxBytes;
      if (hasRoom && next === null) place.deliveredSeq = Math.max(place.deliveredSeq, head);
      if (place.deliveredSeq > deliveredSeq) batch.places.push(place);
      if (!hasRoom || batch.events.length === webhook.batchSize) break;
    }
    return batch;
  }

  /** Holds the webhook's next batches to half the size of one that was refused. */
  shrink(webhook: Webhook, { events }: Batch): void {
    const bytes = events.reduce((sum, event) => sum + sizeOf(event), 0);
    this.shrunkBytes.set(keyOf(webhook), Math.floor(bytes / 2));
  }
}

/** Of the installation's own log only the alerts are delivered. One of them may say that another webhook is failing. */
function typesFor({ types }: Webhook, workspaceId: number): string[] | null {
  if (workspaceId !== INSTALLATION_ID) return types;
  return EVENT_TYPES.filter(
    (type) =>
      matchesType('alert.*', type) &&
      (types?.some((pattern) => matchesType(pattern, type)) ?? true),
  );
}

/** A webhook that has been changed may have another receiver, so it starts with full batches again. */
function keyOf({ id, revision }: Webhook): string {
  return `${id} ${revision}`;
}

/** With its comma. */
function sizeOf(event: ChainedEvent): number {
  return Buffer.byteLength(JSON.stringify(event)) + 1;
}
