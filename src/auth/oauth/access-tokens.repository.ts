import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Between, type EntityManager, LessThan, MoreThan, Or, Repository } from 'typeorm';
import { CLOCK_SKEW_MS } from '../../common/clock';
import { DAY_MS } from '../../common/durations';
import { timeFromNow } from '../../common/instant';
import { insertAll } from '../../database/row-writes';
import type { WriteContext } from '../../workspaces/write-context';
import { AccessToken } from './access-token.entity';

/** A token lasts an hour. One with more than a day left was issued while the clock was far ahead. */
export const MAX_LEFT_MS = 24 * 60 * 60 * 1000;

@Injectable()
export class AccessTokensRepository {
  constructor(@InjectRepository(AccessToken) private readonly tokens: Repository<AccessToken>) {}

  /** With its client and workspace, and also if it has expired. */
  findByHash(hash: string): Promise<AccessToken | null> {
    return this.tokens
      .createQueryBuilder('token')
      .innerJoinAndSelect('token.client', 'client')
      .innerJoinAndSelect('client.workspace', 'workspace')
      .where({ hash })
      .getOne();
  }

  /** How many of a workspace's tokens still work, and when the first of those expires. */
  async live(workspaceId: number): Promise<{ count: number; firstExpiry: string | null }> {
    const row = await this.tokens
      .createQueryBuilder('token')
      .select('COUNT(*)', 'count')
      .addSelect('MIN(token.expiresAt)', 'firstExpiry')
      .innerJoin('token.client', 'client')
      .where({ expiresAt: Between(timeFromNow(), timeFromNow(MAX_LEFT_MS)) })
      .andWhere('client.workspaceId = :id AND client.revokedAt IS NULL', {
        id: String(workspaceId),
      })
      .getRawOne<{ count: number; firstExpiry: string | null }>();
    return row ?? { count: 0, firstExpiry: null };
  }

  /** Also forgets the client's tokens that expired over a day ago. Until then, a write that uses one is known to be missed. */
  async add(manager: EntityManager, token: AccessToken): Promise<void> {
    await manager.delete(AccessToken, {
      clientId: token.clientId,
      expiresAt: Or(
        LessThan(timeFromNow(-DAY_MS)),
        MoreThan(timeFromNow(MAX_LEFT_MS + CLOCK_SKEW_MS)),
      ),
    });
    await insertAll(manager, AccessToken, [token]);
  }

  async deleteOf({ manager }: WriteContext, clientId: string): Promise<void> {
    await manager.delete(AccessToken, { clientId });
  }
}
