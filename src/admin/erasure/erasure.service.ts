import { Injectable } from '@nestjs/common';
import { AlertErasureService } from '../../alerts/alert-erasure.service';
import { RequestLogService } from '../../alerts/request-log/request-log.service';
import { RequestRecorder } from '../../alerts/request-log/request-recorder.service';
import { AuditEventsRepository } from '../../audit/audit-events.repository';
import { AuditFeedService } from '../../audit/audit-feed.service';
import { AuditService } from '../../audit/audit.service';
import { APP_PREFIX } from '../../audit/event-types';
import type { Caller } from '../../common/caller';
import { Fault } from '../../common/fault';
import { Log } from '../../config/log';
import { TransactionService } from '../../database/transaction.service';
import { USER_IDS } from '../../schema/ids';
import { userParty } from '../../users/user';
import { UsersRepository } from '../../users/users.repository';
import { committed } from '../../workspaces/read-context';
import { WriteQueue } from '../../workspaces/write-queue';
import type { ErasureDto } from './erasure.dto';
import { Identity } from './identity';
import { RuleMentionsService } from './rule-mentions.service';

const MAY_MENTION_OTHERS =
  'user.created,user.updated,user.deactivated,user.deactivation_refused,license.*,role.changed,group.removal_refused,alert.dismissed';

/** Erases a deleted user's personal data from the audit log, the request log and the record of failures. */
@Injectable()
export class ErasureService {
  constructor(
    private readonly transactions: TransactionService,
    private readonly events: AuditEventsRepository,
    private readonly writes: WriteQueue,
    private readonly feed: AuditFeedService,
    private readonly audit: AuditService,
    private readonly users: UsersRepository,
    private readonly rules: RuleMentionsService,
    private readonly recorder: RequestRecorder,
    private readonly requests: RequestLogService,
    private readonly alerts: AlertErasureService,
    private readonly log: Log,
  ) {}

  async erase(caller: Caller, userId: string): Promise<ErasureDto> {
    const id = USER_IDS.parse(userId);
    if (id === undefined) throw USER_IDS.notFound(userId);
    if (await this.users.findById(committed(caller.workspaceId), userId)) {
      throw new Fault('conflict', 'The user still exists. Delete them first.');
    }
    await this.alerts.prepare(caller.workspaceId);
    // Events never change but by erasure, so the long search needs no lock.
    const { identity, seqs } = await this.search(caller.workspaceId, userId);
    await this.recorder.flushEverywhere();
    const result = await this.writes.submit(caller, async (context) => {
      const events = await this.events.eraseDetails(context, seqs);
      const requests = await this.requests.erase(context, {
        id,
        names: identity.traces,
        filterValues: identity.filterTraces,
      });
      await this.alerts.erase(context, id, identity.traces);
      if (events.length + requests > 0)
        this.audit.record(context, 'audit.erased', userParty(id), { seqs: events, requests });
      return { userId, events: events.length, requests };
    });
    await this.transactions.scrub().catch((error: unknown) => {
      this.log.warn(
        { error },
        'Old copies of erased data stay in the write-ahead log until it is reused',
      );
    });
    return result;
  }

  private async search(
    workspaceId: number,
    userId: string,
  ): Promise<{ identity: Identity; seqs: number[] }> {
    const identity = new Identity(userId);
    const seqs: number[] = [];
    let wasDeleted = false;
    for await (const events of this.feed.batches(workspaceId, { targetId: userId })) {
      for (const { seq, type, target, details } of events) {
        // An erasure's own details hold nothing personal, and verification needs them.
        if (target.type !== 'user' || type === 'audit.erased') continue;
        wasDeleted ||= type === 'user.deleted';
        seqs.push(seq);
        // The application's details may name anyone.
        if (details && !type.startsWith(APP_PREFIX)) identity.learn(details);
      }
    }
    if (!wasDeleted) throw USER_IDS.notFound(userId);
    for await (const events of this.feed.batches(workspaceId, { actorId: userId })) {
      for (const { seq, actor } of events) if (actor.type === 'user') seqs.push(seq);
    }

    for await (const events of this.feed.batches(workspaceId, { type: MAY_MENTION_OTHERS })) {
      for (const event of events) if (identity.isMentionedIn(event)) seqs.push(event.seq);
    }
    const namesThem = await this.rules.testFor(workspaceId, identity);
    for await (const events of this.feed.batches(workspaceId, {
      type: 'workspace.rules_changed',
    })) {
      for (const { seq, details } of events)
        if (details && (await namesThem(details))) seqs.push(seq);
    }
    return { identity, seqs };
  }
}
