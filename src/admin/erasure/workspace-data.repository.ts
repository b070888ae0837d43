import { Injectable, type Type } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import {
  Between,
  type EntityManager,
  LessThanOrEqual,
  MoreThan,
  ObjectLiteral,
  Repository,
} from 'typeorm';
import { Alert } from '../../alerts/alert.entity';
import { Watch } from '../../alerts/checks/watch.entity';
import { Evidence } from '../../alerts/evidence/evidence.entity';
import { Removal } from '../../alerts/evidence/removal.entity';
import { Failure } from '../../alerts/failures/failure.entity';
import { RequestEntry } from '../../alerts/request-log/request-entry.entity';
import { AuditEvent, IS_APP_EVENT } from '../../audit/audit-event.entity';
import { RecentRefusal } from '../../audit/recent-refusal.entity';
import { OAuthClient } from '../../auth/oauth/client.entity';
import { Token } from '../../auth/token.entity';
import { chunksBySize } from '../../common/collections';
import { Dialect } from '../../database/dialect';
import { isOver } from '../../database/expiry';
import { deleteWhere } from '../../database/queries';
import { WHOLE_WORKSPACE } from '../../filter/filter.translator';
import { Weighed } from '../../filter/paging/page';
import { ResourceMapping } from '../../filter/resource.mapping';
import { Rule } from '../../rules/rule.entity';
import { Extension } from '../../schema/extension.entity';
import { GROUP_MAPPING } from '../../users/groups/group.mapping';
import { Membership } from '../../users/groups/membership.entity';
import { batchesOf } from '../../users/user-batches';
import { UserEmail } from '../../users/user-email.entity';
import { USER_MAPPING } from '../../users/user.mapping';
import { WebhookCursor } from '../../webhooks/webhook-cursor.entity';
import { Webhook } from '../../webhooks/webhook.entity';
import { RetiredId } from '../../workspaces/retired-id.entity';
import { INSTALLATION_ID, Workspace } from '../../workspaces/workspace.entity';
import type { WriteContext } from '../../workspaces/write-context';
import { IdempotencyKey } from '../app-events/idempotency-key.entity';

const BATCH = 500;
/** A user has many index entries to remove. */
const RESOURCES_AT_ONCE = 100;
/** Of the details of the events that one commit removes. */
const BATCH_BYTES = 2 * 2 ** 20;

/** Removes some rows, and returns whether more may be left. */
type PurgeStep = (manager: EntityManager) => Promise<boolean>;

/** Knows every table that has rows of a workspace. */
@Injectable()
export class WorkspaceDataRepository {
  constructor(
    @InjectRepository(Workspace) private readonly workspaces: Repository<Workspace>,
    private readonly dialect: Dialect,
  ) {}

  async deleteAccess({ manager, workspace }: WriteContext): Promise<void> {
    for (const entity of [Token, OAuthClient, Webhook])
      await manager.delete(entity, { workspaceId: workspace.id });
  }

  dueForPurge(delayMs: number): Promise<Workspace[]> {
    return this.workspaces.findBy({ purgeAt: isOver(delayMs) });
  }

  async markPurged(manager: EntityManager, id: number): Promise<void> {
    await manager.update(Workspace, { id }, { purgeAt: null });
  }

  /** In an order that the foreign keys allow. Each can be run again after a crash. */
  async purgeSteps(workspace: Workspace): Promise<PurgeStep[]> {
    const workspaceId = workspace.id;
    return [
      this.inBatches(USER_MAPPING, workspaceId, (manager, ids) =>
        deleteWhere(manager, Membership, this.dialect.isAmong('userId', ids)),
      ),
      this.inBatches(GROUP_MAPPING, workspaceId),
      inKeyOrder(UserEmail, 'valueKey', workspaceId),
      inKeyOrder(Rule, 'position', workspaceId),
      inKeyOrder(Extension, 'urn', workspaceId),
      inKeyOrder(RetiredId, 'id', workspaceId),
      inKeyOrder(RecentRefusal, 'fingerprint', workspaceId),
      inKeyOrder(IdempotencyKey, 'digest', workspaceId),
      inKeyOrder(RequestEntry, 'id', workspaceId),
      inKeyOrder(Failure, 'key', workspaceId),
      inKeyOrder(Alert, 'id', workspaceId),
      inKeyOrder(Evidence, 'subject', workspaceId),
      inKeyOrder(Removal, 'userId', workspaceId),
      inKeyOrder(Watch, 'seq', workspaceId),
      this.purgeEvents(workspace, await this.deliveredEverywhere(workspace)),
    ];
  }

  private inBatches(
    { entity, alias, size, links }: ResourceMapping,
    workspaceId: number,
    before?: (manager: EntityManager, ids: number[]) => Promise<void>,
  ): PurgeStep {
    let after = 0;
    return async (manager) => {
      const rows = await manager
        .createQueryBuilder(entity, alias)
        .select(`${alias}.id`, 'id')
        .addSelect(size, 'size')
        .addSelect(links, 'links')
        .where({ workspaceId, id: MoreThan(after) })
        .andWhere(`${alias}.${WHOLE_WORKSPACE}`)
        .orderBy(`${alias}.id`)
        .limit(RESOURCES_AT_ONCE)
        .getRawMany<Weighed>();
      const [ids] = batchesOf(rows);
      if (!ids) return false;
      await before?.(manager, ids);
      await deleteWhere(manager, entity, this.dialect.isAmong('id', ids));
      after = ids.at(-1) ?? after;
      return true;
    };
  }

  /**
   * An event that a webhook of the installation has yet to get loses only its details, since it may
   * be a leaver's. The application's go whole: their targets are its own text.
   */
  private purgeEvents(
    { id: workspaceId, auditSeq: last }: Workspace,
    delivered: number,
  ): PurgeStep {
    let low = 1;
    return async (manager) => {
      const end = Math.min(low + BATCH, last) - 1;
      const sizes = await manager
        .createQueryBuilder(AuditEvent, 'event')
        .select('event.seq', 'seq')
        .addSelect('COALESCE(octet_length(event.details), 0)', 'size')
        .where({ workspaceId, seq: Between(low, end) })
        .orderBy('event.seq')
        .getRawMany<{ seq: number; size: number }>();
      const [, [firstOfNext] = []] = chunksBySize(sizes, BATCH_BYTES, ({ size }) => size);
      const high = firstOfNext ? firstOfNext.seq - 1 : end;
      const where = { workspaceId, seq: Between(low, high) };
      await manager
        .createQueryBuilder()
        .delete()
        .from(AuditEvent)
        .where(where)
        .andWhere(`(seq <= :delivered OR ${IS_APP_EVENT})`, { delivered: String(delivered) })
        .execute();
      await manager.update(AuditEvent, where, { details: null, salt: null });
      return (low = high + 1) < last;
    };
  }

  private async deliveredEverywhere({ id, auditSeq }: Workspace): Promise<number> {
    const row = await this.workspaces.manager
      .createQueryBuilder(Webhook, 'webhook')
      .leftJoin(
        WebhookCursor,
        'place',
        'place.webhookId = webhook.id AND place.workspaceId = :id',
        { id: String(id) },
      )
      .select('MIN(COALESCE(place.deliveredSeq, 0))', 'seq')
      .where({ workspaceId: INSTALLATION_ID })
      .getRawOne<{ seq: number | null }>();
    return row?.seq ?? auditSeq;
  }
}

/** For a table whose rows are small. */
function inKeyOrder<Row extends ObjectLiteral>(
  entity: Type<Row>,
  key: keyof Row & string,
  workspaceId: number,
): PurgeStep {
  return async (manager) => {
    const last = await manager
      .createQueryBuilder(entity, 'owned')
      .select(`owned.${key}`, 'key')
      .where({ workspaceId })
      .orderBy(`owned.${key}`)
      .offset(BATCH)
      .limit(1)
      .getRawOne<{ key: string | number }>();
    await manager.delete(entity, {
      workspaceId,
      ...(last && { [key]: LessThanOrEqual(last.key) }),
    });
    return last !== undefined;
  };
}
