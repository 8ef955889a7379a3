# promtool test rules alerts.test.yml
rule_files: [alerts.yml]
tests:
  - name: a failing drive alerts at once, and goes on while it sleeps
    interval: 1m
    input_series:
      - {
          series: 'drivevitals_health{instance="nas", path="/dev/sda", id="A", status="failing"}',
          values: '0 0 1 stale',
        }
      - { series: 'drivevitals_health{instance="nas", path="/dev/sda", status="failing"}', values: '_ _ _ 0x120' }
    alert_rule_test:
      - { eval_time: 1m, alertname: DriveFailing, exp_alerts: [] }
      - eval_time: 2h
        alertname: DriveFailing
        exp_alerts:
          - exp_labels: { instance: nas, path: /dev/sda, id: A, status: failing, severity: critical }
            exp_annotations: { summary: '/dev/sda on nas is failing. Copy its data off, and replace it.' }

  - name: old damage is a warning, and new damage is critical
    interval: 1m
    input_series:
      - { series: 'drivevitals_health{instance="nas", path="/dev/sda", id="A", status="warning"}', values: '1x60' }
      - { series: 'drivevitals_reallocated_sectors{instance="nas", path="/dev/sda", id="A"}', values: '8x30 9x30' }
    alert_rule_test:
      - { eval_time: 20m, alertname: DriveDamageGrowing, exp_alerts: [] }
      - eval_time: 20m
        alertname: DriveNeedsWatching
        exp_alerts:
          - exp_labels: { instance: nas, path: /dev/sda, id: A, status: warning, severity: warning }
            exp_annotations: { summary: '/dev/sda on nas has a warning. "drivevitals report" says why.' }
      - eval_time: 40m
        alertname: DriveDamageGrowing
        exp_alerts:
          - exp_labels: { instance: nas, path: /dev/sda, id: A, severity: critical }
            exp_annotations: { summary: '/dev/sda on nas has new bad sectors.' }

  - name: a hung drive and an overdue test alert, and a virtual disk does not
    interval: 1m
    input_series:
      - { series: 'drivevitals_error{instance="nas", path="/dev/sdb", code="TIMEOUT"}', values: '1x30' }
      - { series: 'drivevitals_error{instance="nas", path="/dev/vda", code="UNSUPPORTED"}', values: '1x30' }
      - { series: 'drivevitals_last_self_test_age_seconds{instance="nas", path="/dev/sdc"}', values: '4000000x30' }
      - { series: 'drivevitals_last_self_test_age_seconds{instance="nas", path="/dev/sdd"}', values: '3600x30' }
    alert_rule_test:
      - eval_time: 20m
        alertname: DriveUnreadable
        exp_alerts:
          - exp_labels: { instance: nas, path: /dev/sdb, code: TIMEOUT, severity: warning }
            exp_annotations: { summary: '/dev/sdb on nas cannot be read: TIMEOUT.' }
      - eval_time: 20m
        alertname: DriveSelfTestOverdue
        exp_alerts:
          - exp_labels: { instance: nas, path: /dev/sdc, severity: info }
            exp_annotations: { summary: '/dev/sdc on nas has run for 35 days without a self-test.' }
