import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { randomUUID } from 'node:crypto';
import { type FindOptionsWhere, In, IsNull, Repository } from 'typeorm';
import { timeFromNow } from '../common/instant';
import { subQuery } from '../database/queries';
import { TransactionService } from '../database/transaction.service';
import { INSTALLATION_ID, Workspace } from '../workspaces/workspace.entity';
import { workspacesAhead } from './cursors.repository';
import { Webhook } from './webhook.entity';

/** With a poll before it and one after it, a takeover comes within 10 seconds. */
export const LEASE_MS = 9000;

const SCHEDULE = [
  'id',
  'failures',
  'nextAttemptAt',
  'retryDelayMs',
  'leaseHolder',
  'leaseExpiresAt',
] as const;

export type Schedule = Pick<Webhook, (typeof SCHEDULE)[number]>;
export type Subscriber = Pick<Webhook, 'id' | 'types'>;

type Where = FindOptionsWhere<Webhook>;

/** Gives each endpoint to one instance at a time. */
@Injectable()
export class LeasesRepository {
  readonly leaseHolder = randomUUID();

  constructor(
    @InjectRepository(Webhook) private readonly webhooks: Repository<Webhook>,
    private readonly transactions: TransactionService,
  ) {}

  /** The enabled endpoints that have events waiting. */
  behind(): Promise<Schedule[]> {
    const query = this.webhooks.createQueryBuilder('webhook');
    const anyAhead = workspacesAhead(subQuery(query).select('1'), 'webhook.id').getQuery();
    return query
      .select(SCHEDULE.map((property) => `webhook.${property}`))
      .innerJoin(Workspace, 'workspace', 'workspace.id = webhook.workspaceId')
      .where({ disabledReason: IsNull() })
      .andWhere(
        `CASE WHEN webhook.deliveredSeq < workspace.auditSeq THEN true WHEN workspace.id = ${INSTALLATION_ID} THEN EXISTS ${anyAhead} END`,
      )
      .getMany();
  }

  /** The endpoints that a workspace's next event could go to at once. */
  subscribers(workspaceId: number): Promise<Subscriber[]> {
    return this.webhooks.find({
      select: { id: true, types: true },
      where: {
        workspaceId: In([workspaceId, INSTALLATION_ID]),
        disabledReason: IsNull(),
        failures: 0,
      },
    });
  }

  /** Takes another instance's lease only if it still has the given expiry, and so was not renewed. */
  async take(id: string, lapsedExpiry?: string): Promise<boolean> {
    const { leaseHolder } = this;
    const free: Where[] = [
      { id, leaseHolder: IsNull() },
      { id, leaseHolder },
      ...(lapsedExpiry === undefined ? [] : [{ id, leaseExpiresAt: lapsedExpiry }]),
    ];
    return (await this.update(free, { leaseHolder, leaseExpiresAt: timeFromNow(LEASE_MS) })) === 1;
  }

  /** The endpoint as it now is, if it is still this instance's and enabled. */
  held(id: string): Promise<Webhook | null> {
    return this.webhooks.findOneBy({ id, leaseHolder: this.leaseHolder, disabledReason: IsNull() });
  }

  async renewAll(): Promise<void> {
    await this.update({ leaseHolder: this.leaseHolder }, { leaseExpiresAt: timeFromNow(LEASE_MS) });
  }

  async release(id: string): Promise<void> {
    await this.update({ id, leaseHolder: this.leaseHolder }, { leaseHolder: null });
  }

  private async update(
    where: Where | Where[],
    values: Partial<Webhook>,
  ): Promise<number | undefined> {
    const result = await this.transactions.run((manager) =>
      manager.createQueryBuilder().update(Webhook, values).where(where).execute(),
    );
    return result.affected;
  }
}
