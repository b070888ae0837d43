import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, MoreThan, Repository } from 'typeorm';
import type { Select } from '../database/dialect';
import { insertAll } from '../database/row-writes';
import { INSTALLATION_ID, Workspace } from '../workspaces/workspace.entity';
import type { WriteContext } from '../workspaces/write-context';
import { WebhookCursor } from './webhook-cursor.entity';
import type { Webhook } from './webhook.entity';

/** The most workspaces that one delivery looks at. */
const WORKSPACES_PER_DELIVERY = 100;

/** A webhook's place in one workspace's feed. */
export type Place = Omit<WebhookCursor, 'webhookId'>;

export interface Backlog extends Place {
  readonly head: number;
}

const DELIVERED = 'COALESCE(place.deliveredSeq, 0)';

/** Gives a query the workspaces that have events for an installation-wide webhook. */
export function workspacesAhead(query: Select, webhookId: string): Select {
  return query
    .from(Workspace, 'source')
    .leftJoin(
      WebhookCursor,
      'place',
      `place.webhookId = ${webhookId} AND place.workspaceId = source.id`,
    )
    .where(`source.id > ${INSTALLATION_ID} AND source.auditSeq > ${DELIVERED}`);
}

/** A workspace's webhook has its place in its own row. An installation-wide one has a cursor for each workspace. */
@Injectable()
export class CursorsRepository {
  constructor(
    @InjectRepository(WebhookCursor) private readonly cursors: Repository<WebhookCursor>,
  ) {}

  /** The feeds that have moved on, from the workspace after the given one round to it. */
  async backlogs({ id, workspaceId, deliveredSeq }: Webhook, after: number): Promise<Backlog[]> {
    const { manager } = this.cursors;
    const row = await manager.findOne(Workspace, {
      select: { id: true, auditSeq: true },
      where: { id: workspaceId },
    });
    const own =
      row && row.auditSeq > deliveredSeq ? [{ workspaceId, deliveredSeq, head: row.auditSeq }] : [];
    if (workspaceId !== INSTALLATION_ID) return own;
    const ahead = (operator: '>' | '<='): Promise<Backlog[]> =>
      workspacesAhead(manager.createQueryBuilder() as Select, ':id')
        .select('source.id', 'workspaceId')
        .addSelect(DELIVERED, 'deliveredSeq')
        .addSelect('source.auditSeq', 'head')
        .andWhere(`source.id ${operator} :after`, { id, after: String(after) })
        .orderBy('source.id')
        .limit(WORKSPACES_PER_DELIVERY)
        .getRawMany();
    return [...own, ...(await ahead('>')), ...(after > INSTALLATION_ID ? await ahead('<=') : [])];
  }

  async deliveredSeq(
    { manager }: WriteContext,
    webhookId: string,
    workspaceId: number,
  ): Promise<number> {
    return (await manager.findOneBy(WebhookCursor, { webhookId, workspaceId }))?.deliveredSeq ?? 0;
  }

  /** Puts a new installation-wide webhook at the end of every feed. */
  async start({ manager }: WriteContext, webhookId: string): Promise<void> {
    const heads = await manager.find(Workspace, {
      select: { id: true, auditSeq: true },
      where: { id: MoreThan(INSTALLATION_ID) },
    });
    await insertAll(
      manager,
      WebhookCursor,
      heads.map(({ id, auditSeq }) => ({ webhookId, workspaceId: id, deliveredSeq: auditSeq })),
    );
  }

  async move(manager: EntityManager, webhookId: string, places: readonly Place[]): Promise<void> {
    await manager
      .createQueryBuilder()
      .insert()
      .into(WebhookCursor)
      .values(places.map((place) => ({ ...place, webhookId })))
      .orUpdate(['delivered_seq'], ['webhook_id', 'workspace_id'])
      .updateEntity(false)
      .execute();
  }
}
