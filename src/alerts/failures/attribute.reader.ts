import type { Json, JsonObject } from '../../common/json';
import { isObject, membersNamed, textOf } from '../../common/json';
import { sha256 } from '../../common/text';
import type { AttributePath } from '../../schema/attribute';
import { nameOf } from '../../schema/attribute';
import { GROUP } from '../../schema/group.schema';
import { USER_IDS } from '../../schema/ids';
import type { ResourceType } from '../../schema/resource-type';
import { resolvePath } from '../../schema/resource-type';
import { booleanOf } from '../../schema/values';

// This reads a body loosely, because it has to read those that were refused. It is never used to change anything.

/** A group's members as a whole. The removal of one is `members.remove.7`, and any removal is `members.remove.?`. */
export const MEMBERS_KEY = 'members';
export const REMOVAL_PREFIX = `${MEMBERS_KEY}.remove.`;

const MAX_KEYS = 1000;
/** To resolve a path takes as long as to pass over this many values. */
const COST_OF_PATH = 4;
const MAX_DEPTH = 3;
const MAX_PATH_LENGTH = 500;
const BY_VALUE = /^value eq "[^"]+"\]$/i;
const NOT_STORED = /^(schemas|id|meta|groups|password)$/i;

/** What a write sets. */
export interface Carried {
  /** Lower-case paths. An attribute that the schema lacks is a `?` and a digest, since its name is a caller's text. */
  readonly keys: string[];
  readonly deactivates: boolean;
  /** False if the body has more than was read. */
  readonly isComplete: boolean;
}

/** How many more values may be read. The operations of a Bulk request share one. */
export interface Budget {
  left: number;
}

/** Undefined if the body is not a resource or a list of operations. */
export function attributesIn(
  type: ResourceType,
  method: string,
  body: unknown,
  budget: Budget,
): Carried | undefined {
  const reader = new AttributeReader(type, budget);
  if (method === 'PUT')
    return isObject(body) ? reader.read([{ op: 'replace', value: body }]) : undefined;
  const [operations] = Array.isArray(body) ? [body as Json] : membersNamed(body, 'Operations');
  return Array.isArray(operations) ? reader.read(operations) : undefined;
}

class AttributeReader {
  private readonly keys = new Set<string>();
  private deactivates = false;

  constructor(
    private readonly type: ResourceType,
    private readonly budget: Budget,
  ) {}

  private get isFull(): boolean {
    return this.keys.size > MAX_KEYS || this.budget.left <= 0;
  }

  read(operations: readonly Json[]): Carried {
    for (const operation of operations) {
      if (this.isFull) break;
      this.budget.left -= isObject(operation) ? Object.keys(operation).length : 1;
      const [op, path, value] = ['op', 'path', 'value'].map(
        (name) => membersNamed(operation, name)[0],
      );
      this.add(textOf(op)?.slice(0, 10).trim().toLowerCase() ?? '', textOf(path) ?? '', value, 0);
    }
    return { keys: [...this.keys], deactivates: this.deactivates, isComplete: !this.isFull };
  }

  private add(op: string, text: string, value: Json | undefined, depth: number): void {
    this.budget.left -= COST_OF_PATH;
    const [name = '', filter] = text.slice(0, MAX_PATH_LENGTH).trim().split('[', 2);
    const path = name === '' ? [] : resolvePath(this.type, name);
    if (NOT_STORED.test(path?.[0]?.name ?? name) && depth > 0) return;
    if (this.type === GROUP && /\bmembers?\b/i.test(name)) {
      this.addMembers(op, filter, value);
    } else if (hasParts(path, value) && depth < MAX_DEPTH) {
      for (const key of Object.keys(value))
        if (!this.isFull) this.add(op, name === '' ? key : `${name}.${key}`, value[key], depth + 1);
    } else if (
      path ? nameOf(path) === 'active' : /active\W?$/i.test(name) && !isInOtherExtension(name)
    ) {
      if (booleanOf(value ?? null) === false) this.deactivates = true;
      this.keys.add('active');
    } else {
      const key = path?.map((step) => step.name.toLowerCase()).join('.') ?? digestOf(name);
      this.keys.add(filter === undefined ? key : `${key}.${digestOf(filter)}`);
    }
  }

  private addMembers(op: string, filter: string | undefined, value: Json | undefined): void {
    if (filter === undefined && (op === 'replace' || (op === 'remove' && value === undefined))) {
      this.keys.add(MEMBERS_KEY);
      return;
    }
    const entries = (Array.isArray(value) ? value : [value]).slice(0, MAX_KEYS + 1);
    const given =
      filter?.split('"').slice(1) ??
      entries.map((entry) => (isObject(entry) ? entry.value : entry));
    const texts = given.flatMap((each) =>
      typeof each === 'number' ? String(each) : (textOf(each) ?? []),
    );
    const ids = texts.filter((text) => USER_IDS.parse(text) !== undefined);
    this.budget.left -= entries.length;
    const prefix = op === 'remove' ? REMOVAL_PREFIX : `${MEMBERS_KEY}.add.`;
    // If it is not known whom a removal meant, no other removal makes up for it.
    const isClear =
      filter === undefined
        ? texts.length === entries.length
        : ids.length > 0 || BY_VALUE.test(filter);
    const isUnclear = op === 'remove' && !isClear;
    for (const key of [...ids, isUnclear ? 'unclear' : '?']) this.keys.add(prefix + key);
  }
}

/** An object for an attribute that has no parts is one bad value. */
function hasParts(path: AttributePath | undefined, value: Json | undefined): value is JsonObject {
  const isComplex = (path ?? []).every(
    ({ type, multiValued }) => type === 'complex' && !multiValued,
  );
  return isComplex && isObject(value) && Object.keys(value).length > 0;
}

/** Another vendor's `active` is not the user's. */
function isInOtherExtension(name: string): boolean {
  return (
    /^urn:/i.test(name) &&
    !/^urn:(ietf:params:)?scim:schemas:(core|extension:enterprise)/i.test(name)
  );
}

function digestOf(text: string): string {
  return `?${sha256(text.toLowerCase().replaceAll(':', '.').replace(/\s/g, '')).slice(0, 12)}`;
}
