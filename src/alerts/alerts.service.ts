import { Injectable } from '@nestjs/common';
import type { Caller } from '../common/caller';
import { Fault } from '../common/fault';
import type { List } from '../common/http/list.dto';
import { toList } from '../common/http/list.dto';
import { idOrNone } from '../common/identifiers';
import { instantKey } from '../common/instant';
import { quote } from '../common/text';
import { INSTALLATION_ID } from '../workspaces/workspace.entity';
import { WriteQueue } from '../workspaces/write-queue';
import { AlertChangesService } from './alert-changes.service';
import { Alert, MAX_USER_IDS } from './alert.entity';
import type { AlertKind } from './alert.kinds';
import { ALERT_KINDS, KINDS, SEVERITIES } from './alert.kinds';
import { AlertPresenter } from './alert.presenter';
import { AlertDto, AlertQueryDto, DismissalDto } from './alerts.dto';
import type { AlertCursor } from './alerts.repository';
import { AlertsRepository } from './alerts.repository';
import { CheckService } from './checks/check.service';

const NAMES_IN_LIST = 10;

/** Reads and dismisses alerts. A caller in the installation's own row reaches those of every workspace. */
@Injectable()
export class AlertsService {
  constructor(
    private readonly alerts: AlertsRepository,
    private readonly changes: AlertChangesService,
    private readonly checks: CheckService,
    private readonly presenter: AlertPresenter,
    private readonly writes: WriteQueue,
  ) {}

  async list(
    caller: Caller,
    { state, kind, severity, after, limit }: AlertQueryDto,
  ): Promise<List<AlertDto>> {
    const cursor = after === undefined ? undefined : readCursor(after);
    await this.checks.catchUp(caller.workspaceId);
    const kinds = ALERT_KINDS.filter(
      (each) =>
        each === (kind ?? each) &&
        KINDS[each].severity === (severity ?? KINDS[each].severity) &&
        maySee(caller, each),
    );
    const workspaceId = caller.workspaceId === INSTALLATION_ID ? undefined : caller.workspaceId;
    const found = await this.alerts.list({ workspaceId, state, kinds }, limit + 1, cursor);
    const { data, next } = toList(found, limit, cursorOf);
    return { data: await this.presenter.present(caller, data, NAMES_IN_LIST), next };
  }

  async get(caller: Caller, id: string): Promise<AlertDto> {
    const [alert] = await this.presenter.present(
      caller,
      [await this.find(caller, id)],
      MAX_USER_IDS,
    );
    return alert as AlertDto;
  }

  async dismiss(caller: Caller, id: string, { note }: DismissalDto): Promise<AlertDto> {
    const found = await this.find(caller, id);
    if (caller.scope === 'setup' && found.kind === 'leaver_has_access')
      throw new Fault(
        'insufficient_scope',
        "A set-up link cannot dismiss this alert. End the person's access, or ask whoever sent the link.",
      );
    const { workspaceId } = found;
    // What happened before the dismissal must not count as new afterwards.
    await this.checks.catchUp(workspaceId);
    await this.writes.submit({ ...caller, workspaceId }, async (context) => {
      const alert = await this.alerts.reload(context, found);
      if (alert?.state === 'open') await this.changes.dismiss(context, alert, note);
      else if (alert?.state === 'resolved')
        throw new Fault('conflict', 'The alert has been resolved, so there is nothing to dismiss.');
    });
    return this.get(caller, id);
  }

  private async find(caller: Caller, id: string): Promise<Alert> {
    const alert = await this.alerts.findById(id);
    if (
      alert &&
      [INSTALLATION_ID, alert.workspaceId].includes(caller.workspaceId) &&
      maySee(caller, alert.kind)
    )
      return alert;
    throw new Fault('not_found', `No alert has the id ${quote(id)}.`);
  }
}

/** Webhooks are the vendor's own business. */
function maySee({ scope }: Caller, kind: AlertKind): boolean {
  return scope !== 'setup' || kind !== 'delivery_failing';
}

function cursorOf({ severity, openedAt, id }: Alert): string {
  return [severity, openedAt, id].join('~');
}

function readCursor(text: string): AlertCursor {
  const [name, openedAt = '', id = ''] = text.split('~');
  const severity = SEVERITIES.find((each) => each === name);
  if (!severity || instantKey(openedAt) !== openedAt || !idOrNone(id))
    throw new Fault('invalid_value', 'after must be the next of the page before.');
  return { severity, openedAt, id };
}
