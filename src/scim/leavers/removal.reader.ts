import {
  isObject,
  type Json,
  type JsonObject,
  membersNamed,
  parseIfJson,
  textOf,
} from '../../common/json';
import { textDefect } from '../../common/text';
import { subAttribute } from '../../schema/attribute';
import { GROUP, MEMBERS } from '../../schema/group.schema';
import { resolvePath } from '../../schema/resource-type';
import { isInUnknownExtension } from '../input/target.resolver';
import { isGroupReference } from '../input/value.normaliser';

// As loose as the reader of deactivations, and for the same reason.

const IS_OP = /^\s*(op|operation)\s*$/i;
const REMOVES = /remove|delete/i;
const EQUALITY = /([\w$]+)\s*(?:\seq\s|==?)\s*("(?:[^"\\]|\\.)*"|'[^']*'|[^\s\])]+)/gi;
const AFTER_MEMBERS = /members?(?:[/.:]|\[\s*["']?)([^\s"'\]]+)["']?\s*\]?$/i;
const NOT_NAMES = /^\s*(op|operation|path|type|schemas)\s*$/i;

export interface Removal {
  /** All that is named for removal: ids, or whatever stands in their place. */
  readonly named: Set<string>;
  /** Set if the request gives the whole list of members, and so removes all others. Returns that list. */
  keepsOnly?: () => Set<string>;
}

/** Whom a request takes out of a group. */
export function removalIn(method: string, sent: unknown): Removal {
  const removal: Removal = { named: new Set() };
  const additions: Json[] = [];
  const added = (): Set<string> => new Set(referencesOf(additions));
  const visit = (node: unknown): void => {
    if (typeof node !== 'object' || node === null) return;
    const op = opOf(node);
    const path = textOf(membersNamed(node, 'path')[0]) ?? '';
    if (op === '') {
      for (const list of membersNamed(node, 'members')) {
        if (method === 'PUT') removal.keepsOnly = added;
        additions.push(list);
      }
    } else if (mayMeanMembers(path)) {
      const isRemoval = REMOVES.test(op);
      if (!isRemoval) additions.push(node as JsonObject);
      if (/add/i.test(op)) {
        Object.values(node).forEach(visit);
        return;
      }
      const inPath = referencesOfPath(path);
      const inValue = isRemoval || inPath.length > 0 ? referencesOf(node as JsonObject) : [];
      const named = isRemoval
        ? [...inPath, ...inValue]
        : inPath.filter((name) => !inValue.includes(name));
      for (const name of named) removal.named.add(name);
      if (/^\s*members\s*$/i.test(path) && (!isRemoval || membersNamed(node, 'value').length === 0))
        removal.keepsOnly = added;
    }
    Object.values(node).forEach(visit);
  };
  visit(sent);
  return method === 'DELETE' ? { ...removal, keepsOnly: () => new Set() } : removal;
}

/** In text that is not sound JSON: every word that follows a removal. */
export function removalInText(text: string): Removal {
  const start = text.search(REMOVES);
  return {
    named: new Set(
      start < 0 ? [] : text.slice(text.lastIndexOf('{', start) + 1).match(/[^\s"'\\,:{}[\]\0]+/g),
    ),
  };
}

function opOf(node: object): string {
  if (!isObject(node)) return '';
  const key = Object.keys(node).find((name) => IS_OP.test(name));
  return textOf(key && node[key]) ?? '';
}

function mayMeanMembers(path: string): boolean {
  const target = resolvePath(GROUP, path.trim())?.[0];
  return target ? target === MEMBERS : /member/i.test(path) || !isInUnknownExtension(GROUP, path);
}

function referencesOfPath(path: string): string[] {
  // Under a negation an equality names those who stay.
  if (/\bnot\s*\(/i.test(path)) return [];
  const operands = [...path.matchAll(EQUALITY)]
    .filter(([, name]) => name?.toLowerCase() !== 'type')
    .map(([, , operand = '']) => operand);
  const names = operands.map(
    (operand) => textOf(objectOrList(`[${operand}]`)[0]) ?? operand.replace(/^'|'$/g, ''),
  );
  const tail = AFTER_MEMBERS.exec(path)?.[1];
  return [...names, ...(tail && !subAttribute(MEMBERS, tail) ? [tail] : [])].flatMap(referencesOf);
}

function objectOrList(text: string): Json[] {
  return [parseIfJson(text) ?? []].flat();
}

/** An entry's `value` if it has one, and else whatever it has. */
function referencesOf(value: Json | undefined): string[] {
  if (typeof value === 'number') return [String(value)];
  if (typeof value === 'string') {
    const parsed = parseIfJson(value);
    if (parsed) return referencesOf(parsed);
    const text = value.trim().replace(/^.*\/Users\//i, '');
    return (/^[\d\s,;]+$/.test(text) ? text.split(/[\s,;]+/) : [text]).filter(
      (name) => name && !textDefect(name),
    );
  }
  if (Array.isArray(value)) return value.flatMap(referencesOf);
  if (!isObject(value) || isGroupReference(value)) return [];
  const values = membersNamed(value, 'value').flatMap(referencesOf);
  return values.length > 0
    ? values
    : Object.entries(value).flatMap(([key, member]) =>
        NOT_NAMES.test(key) ? [] : referencesOf(member),
      );
}
