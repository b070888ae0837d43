import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { type EntityManager, MoreThan, Repository } from 'typeorm';
import { Fault } from '../common/fault';
import { idOrNone } from '../common/identifiers';
import { quote } from '../common/text';
import { ReadContext } from '../workspaces/read-context';
import type { WriteContext } from '../workspaces/write-context';
import { Webhook } from './webhook.entity';

@Injectable()
export class WebhooksRepository {
  constructor(@InjectRepository(Webhook) private readonly webhooks: Repository<Webhook>) {}

  async getById({ manager, workspace }: ReadContext, id: string): Promise<Webhook> {
    const webhook = await (manager ?? this.webhooks.manager).findOneBy(Webhook, {
      id: idOrNone(id),
      workspaceId: workspace.id,
    });
    if (!webhook)
      throw new Fault('not_found', `No webhook has the id ${quote(id)} in this workspace.`);
    return webhook;
  }

  list(workspaceId: number, after: string, limit: number): Promise<Webhook[]> {
    return this.webhooks.find({
      where: { workspaceId, id: MoreThan(after) },
      order: { id: 'ASC' },
      take: limit,
    });
  }

  findAll({ manager, workspace }: WriteContext): Promise<Webhook[]> {
    return manager.findBy(Webhook, { workspaceId: workspace.id });
  }

  count({ manager, workspace }: WriteContext): Promise<number> {
    return manager.countBy(Webhook, { workspaceId: workspace.id });
  }

  async insert({ manager }: WriteContext, webhook: Partial<Webhook>): Promise<void> {
    await manager.insert(Webhook, webhook);
  }

  async update({ manager }: WriteContext, id: string, values: Partial<Webhook>): Promise<void> {
    await manager.update(Webhook, { id }, values);
  }

  /** Changes a leased webhook, unless an administrator or another instance has since it was read. */
  async updateIfCurrent(
    manager: EntityManager,
    { id, revision, leaseHolder }: Webhook,
    values: Partial<Webhook>,
  ): Promise<boolean> {
    const { affected } = await manager.update(
      Webhook,
      { id, revision, leaseHolder: leaseHolder ?? '' },
      values,
    );
    return affected === 1;
  }

  async delete({ manager }: WriteContext, id: string): Promise<void> {
    await manager.delete(Webhook, { id });
  }
}
