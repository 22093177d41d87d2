groups:
  - name: ontomend
    rules:
      - alert: OntomendServiceDown
        expr: absent(up{job="ontomend-diagnoser"} == 1) or absent(up{job="ontomend-reasoner"} == 1)
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: No replica of the diagnoser, or none of the reasoner, is running.

      - alert: OntomendDependencyDown
        expr: min by (dependency) (ontomend_dependency_up{dependency!="cache"}) == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: A replica cannot use {{ $labels.dependency }}, so calls fail.

      - alert: OntomendCacheDown
        expr: min(ontomend_dependency_up{dependency="cache"}) == 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: A replica works without the cache Redis, which is slower.

      - alert: OntomendCallsFailing
        expr: |
          sum by (job) (rate(ontomend_calls_total{code=~"INTERNAL|UNAVAILABLE"}[5m]))
            / sum by (job) (rate(ontomend_calls_total[5m])) > 0.05
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: Over 5% of the calls to {{ $labels.job }} fail. Its log says why.

      - alert: OntomendOverloaded
        expr: |
          sum by (job) (rate(ontomend_calls_total{code="RESOURCE_EXHAUSTED"}[5m]))
            / sum by (job) (rate(ontomend_calls_total[5m])) > 0.05
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: Over 5% of the calls to {{ $labels.job }} are refused. Add replicas or heap.

      # A worker that overran or lost its caller is killed on purpose, and is no cause for alarm.
      - alert: OntomendWorkersFailing
        expr: sum by (cause) (increase(ontomend_worker_restarts_total{cause=~"died|memory"}[15m])) > 3
        labels:
          severity: warning
        annotations:
          summary: JVM workers keep failing ({{ $labels.cause }}). Check the heap and the memory limit.

      - alert: OntomendQueriesSlow
        expr: histogram_quantile(0.9, sum by (le) (rate(ontomend_query_wait_seconds_bucket[10m]))) > 10
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: One query in ten keeps a person waiting for over 10 seconds.
