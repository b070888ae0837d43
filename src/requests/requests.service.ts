import { Injectable } from '@nestjs/common';
import { unescape } from 'node:querystring';
import { fold } from '../common/text';
import { nextTurn } from '../common/turn';
import { Database } from '../database/database';
import type { Reader } from '../database/engine';
import { RequestRow } from '../database/entities/request.entity';
import type { WriteContext } from '../database/write-context';
import { type List, toList } from '../http/list.dto';
import { UsersReader } from '../users/users.reader';
import { readableUrl } from './redaction';
import { RequestRecorder } from './request-recorder.service';
import type { RequestDto, RequestQueryDto } from './requests.dto';

const BATCH = 500;

/** A person as they turn up in requests: by id, or (as in a create that failed) by name alone. */
interface Person {
  readonly id?: number;
  /** Folded. */
  readonly names: readonly string[];
}

/** Reads the request log. It is small by design, so it is searched rather than indexed. */
@Injectable()
export class RequestsService {
  constructor(
    private readonly database: Database,
    private readonly recorder: RequestRecorder,
    private readonly users: UsersReader,
  ) {}

  async list(workspaceId: number, query: RequestQueryDto): Promise<List<RequestDto>> {
    const { failed, userId, userName, requestId, after, limit } = query;
    // The log is worth most when things go wrong, so it is shown even if it cannot be written.
    await this.recorder.flush().catch(() => undefined);
    const people: Person[] = userId === undefined ? [] : [{ id: userId, names: [] }];
    if (userName !== undefined) {
      const [user] = await this.users.named(workspaceId, userName);
      people.push({ id: user?.id, names: [fold(userName.trim())] });
    }
    const found: RequestDto[] = [];
    for await (const row of this.newestFirst(this.database, workspaceId, after)) {
      if (failed !== undefined && row.failed !== (failed === 'true')) continue;
      if (requestId !== undefined && row.request_id !== requestId) continue;
      if (people.every((person) => mentions(row, person)) && found.push(toDto(row)) > limit) break;
    }
    return toList(found, limit, ({ id }) => id);
  }

  /** Blanks the entries that mention a person, and returns how many there were. */
  async erase({ tx, workspace }: WriteContext, person: Person): Promise<number> {
    let erased = 0;
    for await (const row of this.newestFirst(tx, workspace.id)) {
      if (!mentions(row, person)) continue;
      const path = /^\/scim\/v2\/[a-z]+(\/g?\d+(?=$|[/?]))?/i.exec(row.path)?.[0] ?? '/scim';
      const blank = { path, body: null, error: row.error && '[erased]', warnings: null };
      if (
        row.path === path &&
        row.body === null &&
        row.error === blank.error &&
        row.warnings === null
      )
        continue;
      tx.update(RequestRow, row.id, blank);
      erased += 1;
    }
    return erased;
  }

  private async *newestFirst(
    reader: Reader,
    workspaceId: number,
    after = Number.MAX_SAFE_INTEGER,
  ): AsyncGenerator<RequestRow> {
    const side = (failed: string): string =>
      `SELECT * FROM (SELECT * FROM request_log WHERE workspace_id = :workspaceId AND failed = ${failed}
       AND id < :before ORDER BY id DESC LIMIT ${BATCH}) side`;
    const sql = `${side('TRUE')} UNION ALL ${side('FALSE')} ORDER BY id DESC LIMIT ${BATCH}`;
    for (let before: number | undefined = after; before !== undefined;) {
      const rows: RequestRow[] = await reader.all(sql, { workspaceId, before });
      yield* rows;
      before = rows[BATCH - 1]?.id;
      await nextTurn();
    }
  }
}

function mentions(
  { user_ids: ids, path, body, error, warnings }: RequestRow,
  { id, names }: Person,
): boolean {
  if (id !== undefined && ids?.includes(`,${id},`)) return true;
  if (names.length === 0) return false;
  // A `+` in a URL is a space to some clients and part of an address to others.
  const text = fold([readableUrl(path), unescape(path), body, error, warnings].join('\n'));
  return names.some(
    (name) => standsAlone(text, name) || standsAlone(text, JSON.stringify(name).slice(1, -1)),
  );
}

/** `ann@example.com` is not mentioned by `joann@example.com`. */
function standsAlone(text: string, name: string): boolean {
  const isWordCharacter = (char = ''): boolean => /[\p{L}\p{N}]/u.test(char);
  for (let at = text.indexOf(name); at >= 0 && name !== ''; at = text.indexOf(name, at + 1)) {
    if (!isWordCharacter(text[at - 1]) && !isWordCharacter(text[at + name.length])) return true;
  }
  return false;
}

function toDto(row: RequestRow): RequestDto {
  const { id, time, method, path, status, failed, body, error } = row;
  return {
    id,
    time,
    requestId: row.request_id,
    method,
    path,
    status,
    failed,
    body,
    error,
    durationMs: row.duration_us / 1000,
    userIds: row.user_ids?.split(',').filter(Boolean) ?? [],
    warnings: JSON.parse(row.warnings ?? '[]') as string[],
  };
}
