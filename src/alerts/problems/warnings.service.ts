import { Injectable } from '@nestjs/common';
import type { Notice } from '../../common/http/request-state';
import { pace } from '../../common/work';
import { USER_IDS } from '../../schema/ids';
import { committed } from '../../workspaces/read-context';
import { Workspace, WorkspaceSettings } from '../../workspaces/workspace.entity';
import { readCall } from '../failures/call';
import { namesIn } from '../request-log/logged-names';
import { errorOf, warningsOf } from '../request-log/notices';
import { RequestEntriesRepository } from '../request-log/request-entries.repository';
import { RequestRecorder } from '../request-log/request-recorder.service';
import type { Occurrence } from './causes';

/** Finds the warnings in the request log. Unlike failures they raise no alert, and go when the log forgets them. */
@Injectable()
export class WarningsService {
  constructor(
    private readonly entries: RequestEntriesRepository,
    private readonly recorder: RequestRecorder,
  ) {}

  /** A warning is mended once the same request has gone through without any. */
  async *of({ id, settings }: Workspace): AsyncGenerator<Occurrence> {
    await this.recorder.flush().catch(() => undefined);
    // The log is read backwards, so these are of the requests that came later.
    const clean = new Set<string>();
    for await (const entry of this.entries.newestFirst(committed(id))) {
      const { time, requestId, method, path } = entry;
      const error = errorOf(entry);
      // The request was served, but the provider may not know that.
      const warnings = [
        ...warningsOf(entry),
        ...(error?.code === 'client_disconnected' ? [error] : []),
      ].filter(({ code }) => !isChosen(code, settings));
      const { label, subject } = readCall({ method, url: path, body: namesIn(entry) }, false, {
        left: 10,
      });
      const key = `${method} ${label}`;
      for (const { code, message } of warnings)
        yield {
          code,
          severity: 'warning',
          requests: 1,
          userId: USER_IDS.parse(subject) ?? null,
          subject: label,
          message,
          time,
          requestId,
          mended: clean.has(key),
        };
      if (!error && warnings.length === 0) clean.add(key);
      await pace();
    }
  }
}

/** What the workspace's own settings or rules ask for is no problem. The request log still has it. */
function isChosen(code: Notice['code'], { skipUnknownPaths }: WorkspaceSettings): boolean {
  return (
    code === 'user_type_ignored' ||
    code === 'user_type_overruled' ||
    (code === 'attribute_skipped' && skipUnknownPaths)
  );
}
