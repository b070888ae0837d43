import { Injectable } from '@nestjs/common';
import type { ErrorCode } from '../../common/errors/error.codes';
import type { Notice } from '../../common/http/request-state';
import { fold, sha256, truncate } from '../../common/text';
import { Keyring } from '../../config/keyring';
import { USER_IDS } from '../../schema/ids';
import { Redactor } from '../request-log/redaction';
import type { CallOutcome } from './call-outcomes';
import { ANY_REQUEST, BY_NAME, Failure, UNKNOWN_BODY } from './failure.entity';
import type { Success } from './mending';

const MAX_LENGTH = 1000;

/** The failures that are about an unknown attribute. The retry will be without it. */
const OF_UNKNOWN_PATHS: readonly string[] = [
  'unknown_attribute',
  'invalid_path',
] satisfies ErrorCode[];

/** Turns the outcome of a call into what is stored of it, or is compared with what is stored. */
@Injectable()
export class FailureDrafter {
  constructor(
    private readonly keyring: Keyring,
    private readonly redactor: Redactor,
  ) {}

  success(outcome: CallOutcome): Success {
    const { name, externalId, isOfGroup, bodyHash } = outcome;
    const digest = (field: string, text?: string): string | null =>
      text === undefined ? null : this.keyring.digest(JSON.stringify([isOfGroup, field, text]));
    return {
      ...outcome,
      nameDigest: digest('name', name && fold(name)),
      externalIdDigest: digest('externalId', externalId),
      bodyDigest:
        bodyHash === null || bodyHash === UNKNOWN_BODY ? bodyHash : digest('body', bodyHash),
    };
  }

  /** `holder` is the id of whoever has the name that the call was refused for. */
  failure(workspaceId: number, outcome: CallOutcome, error: Notice, holder?: string): Failure {
    const { kind, method, time, requestId, carried } = outcome;
    const digests = this.success(outcome);
    const subject = subjectOfFailure(outcome, error, holder);
    const isMissed = kind === 'change' && outcome.isUnread === true;
    const awaited = awaitedBy(outcome, error);
    // A write to an id that is not there is made up for when the provider creates the person again.
    const isKnownByName =
      kind === 'create' || (error.code === 'not_found' && !carried?.deactivates);
    const identity = {
      method: truncate(method, 10).replaceAll('\0', ''),
      code: error.code,
      subject,
      nameDigest: isKnownByName ? digests.nameDigest : null,
      externalIdDigest: isKnownByName ? digests.externalIdDigest : null,
      awaited,
      endsAccess: method === 'DELETE' || carried?.deactivates === true,
    };
    const isKnownByBody = isMissed || (kind === 'change' && awaited === null);
    return {
      ...identity,
      workspaceId,
      key: sha256(JSON.stringify([identity, isKnownByBody && digests.bodyDigest])).slice(0, 32),
      userId: USER_IDS.parse(subject) ?? null,
      holderId: kind === 'change' ? (USER_IDS.parse(holder ?? '') ?? null) : null,
      bodyDigest: digests.bodyDigest,
      isMissed,
      isMended: false,
      isDismissed: false,
      requests: 1,
      openSince: time,
      time,
      requestId,
      label: this.storable(outcome.label),
      message: this.storable(error.message),
    };
  }

  private storable(text: string): string {
    return truncate(this.redactor.text(text), MAX_LENGTH).replaceAll('\0', '\ufffd');
  }
}

function subjectOfFailure(
  { kind, subject, name, externalId, isUnread }: CallOutcome,
  { code }: Notice,
  holder?: string,
): string {
  if (kind === 'create') return holder ?? ((name ?? externalId) === undefined ? subject : BY_NAME);
  const isOfConnection =
    isUnread === true ||
    ['unauthenticated', 'rate_limited', 'unavailable'].includes(code) ||
    subject === 'read other';
  return kind === 'read' && isOfConnection ? ANY_REQUEST : subject;
}

function awaitedBy({ method, carried }: CallOutcome, { code }: Notice): string[] | null {
  if (method === 'DELETE') return [];
  if (!carried?.isComplete || carried.keys.length === 0) return null;
  const known = carried.keys.filter((key) => !key.startsWith('?'));
  const keys = known.length > 0 && OF_UNKNOWN_PATHS.includes(code) ? known : carried.keys;
  const isImplied = (key: string): boolean =>
    key.endsWith('.?')
      ? keys.some((other) => other !== key && other.startsWith(key.slice(0, -1)))
      : key === 'active' && carried.deactivates;
  return keys.filter((key) => !isImplied(key));
}
