import { Injectable } from '@nestjs/common';
import { unescape } from 'node:querystring';
import { TOKEN_PATTERN } from '../../common/identifiers';
import { isObject, membersNamed } from '../../common/json';
import { truncate } from '../../common/text';
import { Settings } from '../../config/settings';

const REDACTED = '[redacted]';
const SECRET_NAME = /passw|pwd|secret|token|credential|authorization|api[_-]?key/i;
/** A secret inside a text: compared in a filter, or in JSON that was encoded twice. */
const SECRET_IN_TEXT = /(passw|pwd|secret|token)\w{0,20}(\s+[a-z]{2}\b|["']?\s*[:=])/i;
const KNOWN_SECRETS = new RegExp(`${TOKEN_PATTERN.source}|whsec_[\\w+/=]+`, 'g');

export const MAX_TEXT_LENGTH = 4096;
const MAX_VALUES = 400;
/** How many values a text counts for that fills an entry by itself. */
const LONG_TEXT_VALUES = 100;

/** Makes the parts of a request fit to keep: short, and without passwords or tokens. */
@Injectable()
export class Redactor {
  /** The ones that have no recognisable form. */
  private readonly secrets: string[];

  constructor({ adminToken, secret, previousSecret }: Settings) {
    this.secrets = [adminToken, secret, previousSecret].filter((each) => each !== undefined);
  }

  text(text: string): string {
    const clean = this.secrets.reduce((rest, secret) => rest.replaceAll(secret, REDACTED), text);
    return truncate(clean.replace(KNOWN_SECRETS, REDACTED), MAX_TEXT_LENGTH);
  }

  url(url: string): string {
    return this.text(
      url.replace(/(?<=[?&])([^=&?]*)=([^&]*)/g, (pair, name: string, value: string) =>
        SECRET_NAME.test(name) || /passw|pwd/i.test(readableUrl(value))
          ? `${name}=${REDACTED}`
          : pair,
      ),
    );
  }

  body(body: unknown): string {
    return this.text(JSON.stringify(redact(body, { left: MAX_VALUES })));
  }
}

export function readableUrl(url: string): string {
  return unescape(url.replaceAll('+', ' '));
}

/** Copies no more of a large body than can be kept. */
function redact(value: unknown, budget: { left: number }): unknown {
  budget.left -= 1;
  if (typeof value === 'string') {
    budget.left -= Math.floor(value.length / MAX_TEXT_LENGTH) * LONG_TEXT_VALUES;
    return SECRET_IN_TEXT.test(value.slice(0, MAX_TEXT_LENGTH)) ? REDACTED : startOf(value);
  }
  if (typeof value !== 'object' || value === null) return value;
  const setsSecret =
    isObject(value) &&
    membersNamed(value, 'path').some((path) =>
      typeof path === 'string' ? SECRET_NAME.test(path) : path !== null,
    );
  const members: [string, unknown][] = [];
  for (const [key, member] of Object.entries(
    Array.isArray(value) ? value.slice(0, MAX_VALUES) : value,
  )) {
    if (budget.left <= 0) {
      members.push(['…', '…']);
      break;
    }
    const isSecret = SECRET_NAME.test(key) || (setsSecret && !/^(op|path)$/i.test(key));
    members.push([startOf(key), redact(isSecret ? REDACTED : member, budget)]);
  }
  return Array.isArray(value) ? members.map(([, member]) => member) : Object.fromEntries(members);
}

/** Well more than is kept, so that a secret at the end of what is kept is still recognised. */
function startOf(text: string): string {
  return text.slice(0, 4 * MAX_TEXT_LENGTH);
}
