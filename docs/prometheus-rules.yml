# Every instance reports the open alerts of the whole installation, so the rules take the maximum.
groups:
  - name: muster
    rules:
      - alert: MusterCriticalAlert
        expr: max by (kind) (muster_alerts_open{severity="critical"}) > 0
        labels:
          severity: critical
        annotations:
          summary: 'Muster has {{ $value }} open of the kind {{ $labels.kind }}. Its console says what to do.'

      - alert: MusterWarning
        expr: max by (kind) (muster_alerts_open{severity="warning"}) > 0
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: 'Muster has {{ $value }} open of the kind {{ $labels.kind }}. Its console says what to do.'

      - alert: MusterAlertsUnknown
        expr: absent(muster_alerts_open)
        for: 5m
        labels:
          severity: critical
        annotations:
          summary: Muster or its database does not answer, so leavers are not being processed.

      - alert: MusterChecksFailing
        expr: sum(increase(muster_alert_check_failures_total[5m])) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Muster cannot bring some alerts up to date. Its log has the cause.
