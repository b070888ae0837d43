import { Injectable } from '@nestjs/common';
import { isDeepStrictEqual } from 'node:util';
import { Refusal } from '../../audit/refusals.service';
import type { Caller } from '../../common/caller';
import { chunks } from '../../common/collections';
import { yieldToEventLoop } from '../../common/event-loop';
import { Fault, type RowError, RowsFault } from '../../common/fault';
import type { Upload } from '../../common/http/body/body.reader';
import { timeFromNow } from '../../common/instant';
import { formatCount } from '../../common/limits';
import { nameKey, quote, textDefect } from '../../common/text';
import type { WriteContext } from '../../database/write-context';
import { WriteQueue } from '../../database/write-queue';
import { AssignmentsService } from '../../rules/assignments.service';
import type { RuleSet } from '../../rules/rule-set';
import { WorkspacesRepository } from '../../workspaces/workspaces.repository';
import { HoldersRepository } from '../holders.repository';
import { toUserChange } from '../member.mapper';
import type { ImportResultDto } from '../members.dto';
import { settleProfile } from '../profile.rules';
import { type Drafting, UserCreationService } from '../user-creation.service';
import type { NewUser } from '../user-writes.repository';
import { readCsv } from './csv.reader';
import { type ImportedMember, type ImportRow, memberOf } from './import-row';
import { ImportText } from './import-text';
import { NDJSON, readNdjson } from './ndjson.reader';

const ROWS_PER_COMMIT = 100;
const MAX_ERRORS = 100;

export interface ImportOptions {
  readonly dryRun?: boolean;
  readonly onProgress?: (stage: 'Checking' | 'Importing', done: number, total: number) => void;
}

interface Checked {
  readonly line: number;
  readonly member: ImportedMember;
}

/** Checks a whole file, and then stores it in batches, so that the workspace's other writes go on. */
@Injectable()
export class ImportService {
  constructor(
    private readonly workspaces: WorkspacesRepository,
    private readonly holders: HoldersRepository,
    private readonly creation: UserCreationService,
    private readonly assignments: AssignmentsService,
    private readonly writes: WriteQueue,
  ) {}

  async import(
    caller: Caller,
    file: Upload,
    { dryRun, onProgress }: ImportOptions,
  ): Promise<ImportResultDto> {
    const text = new ImportText(file);
    const rows = await (file.mediaType === NDJSON ? readNdjson(text) : readCsv(text));
    const total = rows.length;
    const fresh = await this.check(caller, rows, text, onProgress);
    let created = dryRun ? fresh.length : 0;
    for (const batch of chunks(dryRun ? [] : fresh, ROWS_PER_COMMIT)) {
      const earlier = created;
      created += await this.writes.submit(caller, (context) => this.store(context, batch, earlier));
      onProgress?.('Importing', created, fresh.length);
    }
    return { created, skipped: total - created };
  }

  /** Makes each decision on a copy of the workspace. Returns the members who are new, and empties `rows`. */
  private async check(
    caller: Caller,
    rows: ImportRow[],
    text: ImportText,
    onProgress: ImportOptions['onProgress'],
  ): Promise<Checked[]> {
    const workspace = await this.workspaces.getById(caller.workspaceId);
    const context = { workspace, origin: caller, now: timeFromNow() };
    const rules = await this.assignments.rulesOf(context);
    const total = rows.length;
    const [invalid, seatless]: [RowError[], RowError[]] = [[], []];
    const fresh = new Map<string, Checked>();
    while (rows.length > 0 && invalid.length < MAX_ERRORS) {
      const batch = rows.splice(0, ROWS_PER_COMMIT);
      const names = batch
        .map(({ cells }) => cells.userName ?? cells.email ?? '')
        .filter((name) => !textDefect(name));
      const existing = await this.holders.idsByName(workspace.id, names);
      for (const row of batch) {
        try {
          const member = memberOf(row, text);
          const key = nameKey(member.userName);
          if (existing.has(key) || isRepeat(member, fresh.get(key))) continue;
          fresh.set(key, { line: row.line, member });
          this.draft(context, member, rules);
        } catch (error) {
          if (!(error instanceof Fault)) throw error;
          const errors = error instanceof Refusal ? seatless : invalid;
          if (errors.length < MAX_ERRORS) errors.push({ row: row.line, detail: error.message });
        }
      }
      onProgress?.('Checking', total - rows.length, total);
      await yieldToEventLoop();
    }
    if (invalid.length > 0)
      throw new RowsFault('invalid', 'The file has bad rows, and nothing was stored.', invalid);
    if (seatless.length > 0)
      throw new RowsFault(
        'conflict',
        'There are too few seats for the file, and nothing was stored.',
        seatless,
      );
    return [...fresh.values()];
  }

  /** Returns how many were stored. Other writes may have taken names or seats since the check. */
  private async store(
    context: WriteContext,
    batch: readonly Checked[],
    earlier: number,
  ): Promise<number> {
    const rules = await this.assignments.rulesOf(context);
    const existing = await this.holders.idsByName(
      context.workspace.id,
      batch.map(({ member }) => member.userName),
      context.manager,
    );
    const drafts = batch
      .filter(({ member }) => !existing.has(nameKey(member.userName)))
      .map(({ line, member }) => {
        try {
          return this.draft(context, member, rules);
        } catch (error) {
          if (!(error instanceof Fault)) throw error;
          const message = `The workspace changed during the import, which stopped after ${formatCount(earlier)} members. Run it again to go on.`;
          throw new RowsFault('conflict', message, [{ row: line, detail: error.message }]);
        }
      });
    return (await this.creation.store(context, drafts)).length;
  }

  private draft(context: Drafting, member: ImportedMember, rules: RuleSet): NewUser {
    const change = toUserChange(context, member);
    if (member.email) change.profile.emails = [{ value: member.email, primary: true }];
    return this.creation.draft(
      context,
      change,
      settleProfile(context.workspace.settings, change),
      rules,
    );
  }
}

/** The same row twice is harmless. Of two that differ, it is not clear which is meant. */
function isRepeat(member: ImportedMember, earlier: Checked | undefined): boolean {
  if (!earlier) return false;
  if (isDeepStrictEqual({ ...member, userName: '' }, { ...earlier.member, userName: '' }))
    return true;
  throw new Fault(
    'invalid',
    `The userName ${quote(member.userName)} is on line ${earlier.line} too, with other values.`,
  );
}
