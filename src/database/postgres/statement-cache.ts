import { LRUCache } from 'lru-cache';
import { type CustomTypesConfig, types } from 'pg';
import { STATEMENT_TIMEOUT_MS } from '../engine';

/** Quoted text, which is skipped, or a `:name` placeholder. */
const PLACEHOLDER = /'[^']*'|:(\w+)/g;
/** The server keeps a named statement for as long as the connection lives. */
const MAX_NAMED_STATEMENTS = 300;
/** For a server that has vanished without closing the connection. */
const ANSWER_TIMEOUT_MS = STATEMENT_TIMEOUT_MS + 2000;

const { INT8, JSON: JSON_TYPE, JSONB } = types.builtins;

/** Gives rows the types that they have from SQLite: numbers for integers, text for JSON. */
const ROW_TYPES: CustomTypesConfig = {
  getTypeParser: (type): unknown => {
    if (type === INT8) return Number;
    return type === JSON_TYPE || type === JSONB ? String : types.getTypeParser(type);
  },
};

/** A statement as the driver takes it, with the names of its parameters in order. */
export interface Compiled {
  readonly text: string;
  readonly parameters: readonly string[];
  name?: string;
  readonly types: CustomTypesConfig;
  readonly query_timeout: number;
}

/** Turns `:name` into `$1`, and names statements so that the server parses and plans them once. */
export class StatementCache {
  private readonly named = new Map<string, Compiled>();
  private readonly others = new LRUCache<string, Compiled>({ max: 100 });

  get(sql: string, prepare: boolean): Compiled {
    const known = this.named.get(sql) ?? this.others.get(sql);
    if (known) return known;
    const compiled = compile(sql);
    if (prepare && this.named.size < MAX_NAMED_STATEMENTS) {
      compiled.name = `muster_${this.named.size}`;
      this.named.set(sql, compiled);
    } else {
      this.others.set(sql, compiled);
    }
    return compiled;
  }
}

function compile(sql: string): Compiled {
  const parameters: string[] = [];
  const text = sql.replace(PLACEHOLDER, (match, name?: string) => {
    if (name === undefined) return match;
    return `$${parameters.indexOf(name) + 1 || parameters.push(name)}`;
  });
  return { text, parameters, types: ROW_TYPES, query_timeout: ANSWER_TIMEOUT_MS };
}
