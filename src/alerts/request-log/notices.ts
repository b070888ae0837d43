import type { Meaning } from '../../common/errors/code';
import type { ErrorCode } from '../../common/errors/error.codes';
import { ERRORS } from '../../common/errors/error.codes';
import { WARNINGS } from '../../common/errors/warning.codes';
import type { Notice } from '../../common/http/request-state';
import { RequestEntry } from './request-entry.entity';

const MEANINGS: Record<Notice['code'], Meaning> = { ...ERRORS, ...WARNINGS };

const ERROR_CODES = Object.keys(ERRORS) as ErrorCode[];

export function meaningOf(code: string): Meaning {
  return MEANINGS[known(code) ?? 'invalid_value'];
}

/** An entry's error. One without a stored code gets the general code of its status. */
export function errorOf({ error, errorCode, status }: RequestEntry): Notice | undefined {
  if (error === null) return undefined;
  const code =
    known(errorCode) ??
    ERROR_CODES.find((each) => ERRORS[each].status === status) ??
    'invalid_value';
  return { code, message: error };
}

export function warningsOf({ warnings, warningCodes }: RequestEntry): Notice[] {
  return (warnings ?? []).map((message, index) => ({
    code: known(warningCodes?.[index]) ?? 'warning',
    message,
  }));
}

/** During an upgrade, a newer instance may have stored a code that this one lacks. */
function known(code?: string | null): Notice['code'] | undefined {
  return code && Object.hasOwn(MEANINGS, code) ? (code as Notice['code']) : undefined;
}
