import { Injectable } from '@nestjs/common';
import { localOrigin } from '../../common/caller';
import { settledWithin } from '../../common/deadline';
import { Workspace } from '../../workspaces/workspace.entity';
import type { WriteContext } from '../../workspaces/write-context';
import { WriteQueue } from '../../workspaces/write-queue';
import { AlertChangesService } from '../alert-changes.service';
import type { Assessment } from '../alert-rule';
import { AlertRules } from '../alert-rule';
import type { AlertKind } from '../alert.kinds';
import { AlertsRepository } from '../alerts.repository';
import { OutcomeTracker } from '../failures/outcome.tracker';
import { CheckReader } from './check.reader';
import { reconcile } from './reconcile';
import { Watch } from './watch.entity';
import { isDue, MAX_QUIET_MS, WatchesRepository } from './watches.repository';

/** A reader waits no longer than this for the alerts to be brought up to date. */
const CATCH_UP_MS = 2000;

/** Runs the rules for a workspace. It holds the workspace's lock, so any number of instances can do so. */
@Injectable()
export class CheckService {
  constructor(
    private readonly rules: AlertRules,
    private readonly reader: CheckReader,
    private readonly watches: WatchesRepository,
    private readonly alerts: AlertsRepository,
    private readonly changes: AlertChangesService,
    private readonly tracker: OutcomeTracker,
    private readonly writes: WriteQueue,
  ) {}

  /** Commits one check. Returns whether more is waiting to be checked. */
  run(workspaceId: number, isFull = false): Promise<boolean> {
    return this.writes.submit({ ...localOrigin('system'), workspaceId }, (context) =>
      this.check(context, isFull),
    );
  }

  /** Lets a reader see the effect of their own last write. It never fails: what is stored is still worth showing. */
  async catchUp(workspaceId: number): Promise<void> {
    const deadline = performance.now() + CATCH_UP_MS;
    const work = async (): Promise<void> => {
      await this.tracker.flush(workspaceId);
      let hasMore = (await this.watches.due(workspaceId)).length > 0;
      while (hasMore && performance.now() < deadline) hasMore = await this.run(workspaceId);
    };
    await settledWithin(work(), CATCH_UP_MS);
  }

  private async check(context: WriteContext, isAsked: boolean): Promise<boolean> {
    const { workspace } = context;
    const before = await this.watches.get(context);
    const isFull = isAsked || isDue(before);
    // Another instance may have been first.
    if (!isFull && !hasBacklog(before, workspace)) return false;

    const [check, watch] = await this.reader.next(context, before, isFull);
    const hasMore = hasBacklog(watch, workspace);
    const now = Date.now();
    const assessments = new Map<AlertKind, Assessment<object>>();
    for (const rule of this.rules.all) {
      const state = await rule.read(check);
      if (state !== undefined) assessments.set(rule.kind, rule.assess(state, now));
    }
    await this.store(context, assessments);
    if (isFull) await this.alerts.expire(context);

    // The jitter keeps the workspaces from all being due together.
    const latest = isFull ? now + MAX_QUIET_MS * (1 - Math.random() / 4) : Date.parse(before.dueAt);
    const times = [...assessments.values()].flatMap(({ changesAt = [] }) => changesAt);
    const dueAt = new Date(Math.min(latest, ...times.filter((time) => time > now))).toISOString();
    // The events of the alerts themselves need no check.
    await this.watches.put(context, {
      ...watch,
      dueAt,
      seq: hasMore ? watch.seq : workspace.auditSeq,
    });
    await this.changes.updateHealth(context, watch);
    return hasMore;
  }

  private async store(
    context: WriteContext,
    assessments: ReadonlyMap<AlertKind, Assessment<object>>,
  ): Promise<void> {
    const whole = [...assessments].filter(([, { examined }]) => !examined).map(([kind]) => kind);
    const ofWhole = whole.length > 0 ? await this.alerts.current(context, whole) : [];
    for (const [kind, { findings, examined }] of assessments) {
      if (examined?.length === 0) continue;
      const current = examined
        ? await this.alerts.current(context, [kind], examined)
        : ofWhole.filter((alert) => alert.kind === kind);
      await this.changes.apply(context, kind, reconcile(current, findings));
    }
  }
}

function hasBacklog({ seq, scannedUserId }: Watch, { auditSeq }: Workspace): boolean {
  return seq < auditSeq || scannedUserId !== null;
}
