import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import type { JsonObject } from '../common/json';
import { AuditEventRow } from '../database/entities/audit-event.entity';
import type { Party, WriteContext } from '../database/write-context';
import { canonicalJson, digestDetails, hashHeader, headerOf } from './chain';
import type { EventType } from './event-types';

/** Appends to a workspace's chain, in the transaction of the change that the event tells of. */
@Injectable()
export class AuditLog {
  record(
    { tx, workspace, origin, now }: WriteContext,
    type: EventType,
    target: Party,
    details: JsonObject,
  ): void {
    const text = canonicalJson({ clientAddress: origin.clientAddress, ...details });
    const salt = randomUUID().replaceAll('-', '');
    const row: AuditEventRow = {
      workspace_id: workspace.id,
      seq: workspace.audit_seq + 1,
      id: randomUUID(),
      time: now,
      type,
      actor_type: origin.actor.type,
      actor_id: origin.actor.id,
      target_type: target.type,
      target_id: target.id,
      request_id: origin.requestId,
      details: text,
      salt,
      details_digest: digestDetails(salt, text),
      prev_hash: workspace.audit_hash,
      hash: '',
    };
    row.hash = hashHeader(headerOf(row, workspace.slug));
    tx.insertLater(AuditEventRow, row);
    workspace.audit_seq = row.seq;
    workspace.audit_hash = row.hash;
    workspace.audit_time = now;
  }
}
