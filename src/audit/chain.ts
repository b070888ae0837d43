import { configure } from 'safe-stable-stringify';
import type { JsonObject } from '../common/json';
import { sha256 } from '../common/text';
import type { AuditEventRow } from '../database/entities/audit-event.entity';
import type { Party } from '../database/write-context';

// This file is the format that docs/audit-format.md specifies. Stored events depend on every byte.

export const FORMAT_VERSION = 1;
export const GENESIS_HASH = '0'.repeat(64);

/** The fields that `hash` covers. None of them is personal data. */
export interface EventHeader {
  readonly version: number;
  readonly workspace: string;
  readonly seq: number;
  readonly id: string;
  readonly time: string;
  readonly type: string;
  readonly actor: Party;
  readonly target: Party;
  readonly requestId: string;
  readonly detailsDigest: string;
  readonly prevHash: string;
}

export interface AuditEvent extends EventHeader {
  readonly hash: string;
  /** Erased together with `details`: with it, the digest could be tested against guesses. */
  readonly salt: string | null;
  readonly details: JsonObject | null;
}

/** Strict, so that a number too large for JSON fails, and cannot pass for null. */
const stringifySorted = configure({ deterministic: true, strict: true });

/** RFC 8785: JSON as JavaScript prints it, with each object's keys sorted by UTF-16 code units. */
export function canonicalJson(value: object): string {
  return stringifySorted(value);
}

export function digestDetails(salt: string, canonicalDetails: string): string {
  return sha256(salt + canonicalDetails);
}

export function hashHeader(header: object): string {
  return sha256(canonicalJson(header));
}

export function headerOf(row: Omit<AuditEventRow, 'hash'>, workspace: string): EventHeader {
  return {
    version: FORMAT_VERSION,
    workspace,
    seq: row.seq,
    id: row.id,
    time: row.time,
    type: row.type,
    actor: { type: row.actor_type, id: row.actor_id },
    target: { type: row.target_type, id: row.target_id },
    requestId: row.request_id,
    detailsDigest: row.details_digest,
    prevHash: row.prev_hash,
  };
}

export function toEvent(row: AuditEventRow, workspace: string): AuditEvent {
  const { hash, salt } = row;
  return Object.assign(headerOf(row, workspace), {
    hash,
    salt,
    details: parseDetails(row.details),
  });
}

/** Details that someone has garbled are passed on, so that verification can name their event. */
function parseDetails(text: string | null): JsonObject | null {
  try {
    return text === null ? null : (JSON.parse(text) as JsonObject);
  } catch {
    return { unreadable: text };
  }
}
