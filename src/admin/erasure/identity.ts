import { isDeepStrictEqual } from 'node:util';
import type { ChainedEvent } from '../../audit/chain';
import {
  isObject,
  type Json,
  type JsonObject,
  objectsIn,
  textOf,
  valueAt,
} from '../../common/json';
import { fold, quote, standsAlone } from '../../common/text';
import { isExtension } from '../../schema/attribute';
import { resolvePath } from '../../schema/resource-type';
import { ENTERPRISE_SCHEMA, USER } from '../../schema/user.schema';

/** Beside custom attributes, those whose values can single a person out. Others describe their job. */
const PERSONAL =
  /^(userName|externalId|name|displayName|nickName|profileUrl|emails|phoneNumbers|ims|photos|addresses|x509Certificates|employeeNumber|manager)$/;
/** What an entry is for, or where many live. */
const SHARED_PARTS = /^(type|primary|country|region|locality|honorific\w+)$/;

/** Every name that a person has gone by, gathered from their own events. All are folded. */
export class Identity {
  private readonly userNames = new Set<string>();
  private readonly identifiers = new Set<string>();
  private readonly fullNames = new Set<string>();
  /** The values of all their personal attributes. */
  private readonly values = new Set<string>();

  constructor(private readonly id: string) {}

  /** What to look for in a request. Only an address is distinct enough to count wherever it stands. */
  get traces(): string[] {
    return this.names.flatMap((name) =>
      name.includes('@') ? name : [JSON.stringify(name), `eq ${name}`],
    );
  }

  /** What to look for in a filter, by which a provider may have looked for them before their create. */
  get filterTraces(): string[] {
    return [...this.values].flatMap((value) => [JSON.stringify(value), `eq ${value}`]);
  }

  learn(details: JsonObject): void {
    for (const attributes of statesIn(details).slice(1))
      add(this.values, ...personalValuesIn(attributes));
    for (const state of statesIn(details)) {
      const part = (key: string): string => textOf(valueAt(state, ['name', key])) ?? '';
      add(this.userNames, state.userName);
      add(this.identifiers, state.externalId, ...objectsIn(state.emails).map(({ value }) => value));
      add(
        this.fullNames,
        state.displayName,
        part('formatted'),
        `${part('givenName')} ${part('familyName')}`,
      );
    }
  }

  /** Whether a rule's comparison is with one of their names. */
  goesBy(path: string, literal: string): boolean {
    return isPersonal(path) && this.names.includes(keyOf(literal));
  }

  /** Whether a rule's comparison is with a value of theirs, or a part of one that is more than a domain. */
  hasPersonalValue(path: string, literal: string, isWhole: boolean): boolean {
    const key = keyOf(literal);
    if (!isPersonal(path)) return false;
    if (isWhole) return this.values.has(key);
    const isPartOf = (value: string): boolean =>
      value.includes(key) &&
      !(value.includes('@') && value.slice(value.indexOf('@')).includes(key));
    return key.length > 2 && [...this.values].some(isPartOf);
  }

  /** Whether free text, such as a rule's name, has their address or whole name in it. */
  isNamedIn(text: string): boolean {
    const folded = fold(text);
    return this.names.some((name) => /[@ ]/.test(name) && standsAlone(folded, name));
  }

  /** Whether an event that is not this person's own still tells of them. */
  isMentionedIn({ target, details }: ChainedEvent): boolean {
    if (!details) return false;
    // A refusal to create them, from before they had an id.
    if (target.type === 'workspace') return this.userNames.has(keyOf(details.userName));
    // A note on their alert is about them, whatever it calls them.
    if (target.type === 'alert') {
      const isTheirs = isDeepStrictEqual(details.target, { type: 'user', id: this.id });
      return typeof details.note === 'string' && (isTheirs || this.isNamedIn(details.note));
    }
    // Someone else got a role or a licence from a rule that was named after them.
    const rules = [details.rule, details.roleRule, details.userTypeRule];
    if (rules.some((rule) => typeof rule === 'string' && this.isNamedIn(rule))) return true;
    // Someone else was refused their name, or a removal named them by something other than their id.
    const reason = keyOf(details.reason ?? details.despite);
    const names =
      target.type === 'group' ? [...this.userNames, ...this.identifiers] : [...this.userNames];
    return this.isManagerIn(details) || names.some((name) => reason.includes(quote(name)));
  }

  private get names(): string[] {
    return [...this.userNames, ...this.identifiers, ...this.fullNames];
  }

  /** Whether another user's event tells more of this person, as their manager, than the id. */
  private isManagerIn(details: JsonObject): boolean {
    return statesIn(details).some((state) => {
      const manager = valueAt(state, [ENTERPRISE_SCHEMA.id, 'manager']);
      if (!isObject(manager)) return false;
      if (manager.value === undefined) return this.fullNames.has(keyOf(manager.displayName));
      if (manager.value === this.id) return manager.displayName !== undefined;
      return [this.userNames, this.identifiers, this.fullNames].some((names) =>
        names.has(keyOf(manager.value)),
      );
    });
  }
}

/** The sets of attributes in an event's details: its own, a new user's, and both sides of a change. */
function statesIn(details: JsonObject): JsonObject[] {
  const changes = Object.entries(isObject(details.changes) ? details.changes : {});
  const side = (name: string): JsonObject =>
    Object.fromEntries(changes.map(([key, change]) => [key, valueAt(change, [name])]));
  return [details, details.attributes, side('from'), side('to')].filter(isObject);
}

/** A path that the built-in schemas do not have is a custom attribute's. */
function isPersonal(path: string): boolean {
  const names = resolvePath(USER, path)
    ?.filter((step) => !isExtension(step))
    .map(({ name }) => name);
  return !names || (PERSONAL.test(names[0] ?? '') && !SHARED_PARTS.test(names[1] ?? ''));
}

/** Their manager is another person. */
function personalValuesIn(value: Json | undefined, path = ''): string[] {
  if (Array.isArray(value)) return value.flatMap((entry) => personalValuesIn(entry, path));
  if (isObject(value))
    return Object.entries(value).flatMap(([key, member]) =>
      key === 'manager' && path === ENTERPRISE_SCHEMA.id
        ? []
        : personalValuesIn(member, path ? `${path}.${key}` : key),
    );
  const isText = typeof value === 'string' || typeof value === 'number';
  return isText && isPersonal(path) ? [String(value)] : [];
}

function keyOf(value: Json | undefined): string {
  return fold(textOf(value)?.trim() ?? '');
}

function add(names: Set<string>, ...values: (Json | undefined)[]): void {
  for (const key of values.map(keyOf)) if (key) names.add(key);
}
