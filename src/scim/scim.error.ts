import { Fault, type FaultKind } from '../common/fault';
import { STATUS_OF } from '../http/problem.dto';
import { MESSAGES } from './messages';

/** RFC 7644 §3.12, and RFC 9865 §2.1 for the last three. */
export const SCIM_TYPES = [
  'invalidFilter',
  'tooMany',
  'uniqueness',
  'mutability',
  'invalidSyntax',
  'invalidPath',
  'noTarget',
  'invalidValue',
  'invalidCursor',
  'expiredCursor',
  'invalidCount',
] as const;

export type ScimType = (typeof SCIM_TYPES)[number];

/** A 400 with a `scimType`. */
export class ScimError extends Fault {
  constructor(
    readonly scimType: ScimType,
    detail: string,
  ) {
    super('invalid', detail);
  }
}

const SCIM_TYPE_OF: Partial<Record<FaultKind, ScimType>> = {
  malformed: 'invalidSyntax',
  invalid: 'invalidValue',
  duplicate: 'uniqueness',
  'too-costly': 'tooMany',
};

export interface ErrorMessage {
  schemas: string[];
  status: string;
  scimType?: ScimType;
  detail: string;
}

export function toErrorMessage(fault: Fault): ErrorMessage {
  return {
    schemas: [MESSAGES.error],
    status: String(STATUS_OF[fault.kind]),
    scimType: fault instanceof ScimError ? fault.scimType : SCIM_TYPE_OF[fault.kind],
    detail: fault.message,
  };
}

export function givenTwice(name: string): ScimError {
  return new ScimError('invalidSyntax', `${name} is given twice, with different values.`);
}

export function scimOneRefused(): ScimError {
  return new ScimError(
    'invalidSyntax',
    'This is a SCIM 1.1 request. Use the SCIM 2.0 connector of your identity provider.',
  );
}
