# For `promtool test rules`: an ordinary hour raises no alert, and a bad one raises them all.
rule_files: [../../deploy/k8s/components/prometheus/alerts.yaml]

tests:
  - name: ordinary
    interval: 1m
    input_series:
      - {series: 'up{job="ontomend-diagnoser"}', values: 1x60}
      - {series: 'up{job="ontomend-reasoner",instance="a"}', values: 1x60}
      - {series: 'up{job="ontomend-reasoner",instance="b"}', values: 0x60}
      - {series: 'ontomend_dependency_up{dependency="sessions"}', values: 1x59 0}
      - {series: 'ontomend_dependency_up{dependency="cache"}', values: 1x55 0x4}
      - {series: 'ontomend_calls_total{code="OK"}', values: 0+100x60}
      - {series: 'ontomend_calls_total{code="INVALID_ARGUMENT"}', values: 0+100x60}
      - {series: 'ontomend_calls_total{code="UNAVAILABLE"}', values: 0+1x60}
      - {series: 'ontomend_calls_total{code="RESOURCE_EXHAUSTED"}', values: 0+1x60}
      - {series: 'ontomend_worker_restarts_total{cause="abandoned"}', values: 0+1x60}
      - {series: 'ontomend_query_wait_seconds_bucket{le="1.0"}', values: 0+9x60}
      - {series: 'ontomend_query_wait_seconds_bucket{le="+Inf"}', values: 0+9x60}
    promql_expr_test:
      - expr: ALERTS{alertstate="firing"}
        eval_time: 60m
        exp_samples: []

  - name: bad
    interval: 1m
    input_series:
      - {series: 'up{job="ontomend-diagnoser"}', values: 1x60}
      - {series: 'up{job="ontomend-reasoner"}', values: 0x60}
      - {series: 'ontomend_dependency_up{dependency="sessions"}', values: 0x60}
      - {series: 'ontomend_dependency_up{dependency="cache"}', values: 0x60}
      - {series: 'ontomend_calls_total{code="OK"}', values: 0+100x60}
      - {series: 'ontomend_calls_total{code="UNAVAILABLE"}', values: 0+10x60}
      - {series: 'ontomend_calls_total{code="RESOURCE_EXHAUSTED"}', values: 0+10x60}
      - {series: 'ontomend_worker_restarts_total{cause="died"}', values: 0+1x60}
      - {series: 'ontomend_query_wait_seconds_bucket{le="10.0"}', values: 0+1x60}
      - {series: 'ontomend_query_wait_seconds_bucket{le="30.0"}', values: 0+9x60}
      - {series: 'ontomend_query_wait_seconds_bucket{le="+Inf"}', values: 0+9x60}
    promql_expr_test:
      - expr: sum by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 60m
        exp_samples:
          - {labels: '{alertname="OntomendServiceDown"}', value: 1}
          - {labels: '{alertname="OntomendDependencyDown"}', value: 1}
          - {labels: '{alertname="OntomendCacheDown"}', value: 1}
          - {labels: '{alertname="OntomendCallsFailing"}', value: 1}
          - {labels: '{alertname="OntomendOverloaded"}', value: 1}
          - {labels: '{alertname="OntomendWorkersFailing"}', value: 1}
          - {labels: '{alertname="OntomendQueriesSlow"}', value: 1}
