# For Prometheus, with the servers scraped as job="countersign". docs/operations.md says what to do about each.
# Every replica reports the database's gauges, hence max().
groups:
  - name: countersign
    rules:
      - alert: CountersignDown
        expr: absent(up{job="countersign"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: No replica answers. Gated merges are blocked.}
      - alert: CountersignWorkersBehind
        expr: max(countersign_job_wait_seconds) > 120
        for: 3m
        labels: {severity: critical}
        annotations: {summary: Jobs wait for a worker. A pass that should be withdrawn may stand on its host.}
      - alert: CountersignDatabaseUnreadable
        expr: count(countersign_job_wait_seconds) unless count(countersign_job_wait_seconds >= 0)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: No replica can read the database.}
      - alert: CountersignBacklogOld
        expr: max by (backlog) (countersign_backlog_age_seconds{backlog=~"host_merge_requests|publications|host_merge_queues"}) > 300
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Work in {{ $labels.backlog }} has waited for over five minutes."}
      - alert: CountersignStatusesSlow
        expr: histogram_quantile(0.95, sum by (le) (rate(countersign_event_to_status_seconds_bucket[10m]))) > 30
        for: 10m
        labels: {severity: warning}
        annotations: {summary: One event in twenty takes over 30 s to reach its status.}
      - alert: CountersignWorkSetAside
        expr: max by (backlog) (countersign_set_aside) > 0
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Some work in {{ $labels.backlog }} keeps failing."}
      - alert: CountersignHostUnusable
        expr: max by (state) (countersign_host_connections{state=~"failing|budget_spent"}) > 0
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "A Git host cannot be used: {{ $labels.state }}."}
      - alert: CountersignDrift
        expr: sum by (kind) (increase(countersign_drift_total[15m])) > 0
        labels: {severity: info}
        annotations: {summary: "Someone has loosened a gate on a Git host: {{ $labels.kind }}."}
      - alert: CountersignErrors
        expr: sum(increase(logback_events_total{job="countersign", level="error"}[10m])) > 5 or sum(increase(countersign_job_failures_total[10m])) > 5
        for: 5m
        labels: {severity: warning}
        annotations: {summary: The log has internal errors or failed jobs.}
