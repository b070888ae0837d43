import { Injectable } from '@nestjs/common';
import { Gauge } from 'prom-client';
import { settledWithin } from '../common/deadline';
import { MetricsService } from '../config/metrics.service';
import { ALERT_KINDS, KINDS } from './alert.kinds';
import { AlertsRepository } from './alerts.repository';

/** A database that hangs must not hold up the other metrics. */
const COUNT_WITHIN_MS = 2000;

/** Adds the open alerts of the whole installation to each instance's metrics. */
@Injectable()
export class AlertsMetrics {
  private readonly open: Gauge;

  constructor(
    private readonly alerts: AlertsRepository,
    { registry }: MetricsService,
  ) {
    this.open = new Gauge({
      name: 'muster_alerts_open',
      help: 'Open alerts of all workspaces. Absent while the database does not answer.',
      labelNames: ['kind', 'severity'],
      registers: [registry],
      collect: () => this.collect(),
    });
  }

  private async collect(): Promise<void> {
    const counts = await settledWithin(this.alerts.countOpen(), COUNT_WITHIN_MS);
    this.open.reset();
    for (const kind of counts ? ALERT_KINDS : [])
      this.open.set(
        { kind, severity: KINDS[kind].severity },
        counts?.find((each) => each.kind === kind)?.count ?? 0,
      );
  }
}
