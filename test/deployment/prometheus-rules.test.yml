rule_files:
  - ../../docs/prometheus-rules.yml

tests:
  - name: two instances that report one alert
    interval: 1m
    input_series:
      - series: muster_alerts_open{instance="a", kind="leaver_has_access", severity="critical"}
        values: 0 0 1 1
      - series: muster_alerts_open{instance="b", kind="leaver_has_access", severity="critical"}
        values: 0 0 1 1
    alert_rule_test:
      - eval_time: 1m
        alertname: MusterCriticalAlert
      - eval_time: 2m
        alertname: MusterCriticalAlert
        exp_alerts:
          - exp_labels: { kind: leaver_has_access, severity: critical }
            exp_annotations:
              summary: Muster has 1 open of the kind leaver_has_access. Its console says what to do.
      - eval_time: 15m
        alertname: MusterAlertsUnknown
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Muster or its database does not answer, so leavers are not being processed.
