import { Injectable } from '@nestjs/common';
import { unescape } from 'node:querystring';
import { Caller } from '../../common/caller';
import { type List, toList } from '../../common/http/list.dto';
import { fold, standsAlone } from '../../common/text';
import { pace } from '../../common/work';
import { UsersRepository } from '../../users/users.repository';
import { committed } from '../../workspaces/read-context';
import type { WriteContext } from '../../workspaces/write-context';
import { errorOf, warningsOf } from './notices';
import { readableUrl } from './redaction';
import { RequestEntriesRepository } from './request-entries.repository';
import type { RequestEntry } from './request-entry.entity';
import type { RequestDto, RequestQueryDto } from './request-log.dto';
import { RequestRecorder } from './request-recorder.service';

/** What an entry takes if its texts are as long as they can be. */
const ENTRY_BYTES = 24 * 1024;

/** A person as they turn up in requests: by id, or (as in a create that failed) by name alone. */
interface Person {
  readonly id?: number;
  /** Folded. */
  readonly names: readonly string[];
  /** Folded too. These count only in a filter, since elsewhere they may be anyone's. */
  readonly filterValues?: readonly string[];
}

/** Reads the request log. It is small by design, so it is searched rather than indexed. */
@Injectable()
export class RequestLogService {
  constructor(
    private readonly entries: RequestEntriesRepository,
    private readonly recorder: RequestRecorder,
    private readonly users: UsersRepository,
  ) {}

  async list({ workspaceId, memory }: Caller, query: RequestQueryDto): Promise<List<RequestDto>> {
    const { failed, userId, userName, requestId, after, limit } = query;
    await memory?.reserve(limit * ENTRY_BYTES);
    // The log is worth most when things go wrong, so it is shown even if it cannot be written.
    await this.recorder.flush().catch(() => undefined);
    const people: Person[] = userId === undefined ? [] : [{ id: userId, names: [] }];
    if (userName !== undefined) {
      const user = await this.users.findByName(committed(workspaceId), userName);
      people.push({ id: user?.id, names: [fold(userName.trim())] });
    }
    const found: RequestDto[] = [];
    for await (const row of this.entries.newestFirst(committed(workspaceId), after)) {
      if (failed !== undefined && row.failed !== (failed === 'true')) continue;
      if (requestId !== undefined && row.requestId !== requestId) continue;
      await pace();
      if (people.every((person) => mentions(row, person)) && found.push(toDto(row)) > limit) break;
    }
    return toList(found, limit, ({ id }) => id);
  }

  /** Blanks the entries that mention a person, and returns how many there were. */
  async erase(context: WriteContext, person: Person): Promise<number> {
    let erased = 0;
    for await (const row of this.entries.newestFirst(context)) {
      await pace();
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
      await this.entries.update(context.manager, row.id, blank);
      erased += 1;
    }
    return erased;
  }
}

function mentions(entry: RequestEntry, { id, names, filterValues = [] }: Person): boolean {
  const { userIds, path, body, error, warnings } = entry;
  if (id !== undefined && userIds.includes(id)) return true;
  if (filterValues.length > 0 && hasAny(filtersOf(entry), filterValues)) return true;
  if (names.length === 0) return false;
  // A `+` in a URL is a space to some clients and part of an address to others.
  const text = fold(
    [readableUrl(path), unescape(path), body, error, JSON.stringify(warnings ?? [])].join('\n'),
  );
  return hasAny(text, names);
}

/** The filters of a GET or a `.search`, folded. A body may be cut short, so it is not parsed. */
function filtersOf({ path, body }: RequestEntry): string {
  const inUrl = /[?&]filter=([^&]*)/i.exec(path)?.[1] ?? '';
  const inBody = /\.search/i.test(path) ? (body ?? '') : '';
  return fold([readableUrl(inUrl), unescape(inUrl), inBody].join('\n'));
}

/** Also as it would stand inside a JSON string. */
export function hasAny(text: string, traces: readonly string[]): boolean {
  return traces.some(
    (trace) => standsAlone(text, trace) || standsAlone(text, JSON.stringify(trace).slice(1, -1)),
  );
}

function toDto(row: RequestEntry): RequestDto {
  const { id, time, method, path, status, failed, body, error } = row;
  const warnings = warningsOf(row);
  return {
    id,
    time,
    requestId: row.requestId,
    method,
    path,
    status,
    failed,
    body,
    error,
    durationMs: row.durationUs / 1000,
    userIds: row.userIds.map(String),
    code: (errorOf(row) ?? warnings[0])?.code ?? null,
    warnings: warnings.map(({ message }) => message),
    warningCodes: warnings.map(({ code }) => code),
  };
}
