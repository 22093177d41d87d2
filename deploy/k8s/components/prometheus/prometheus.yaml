global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yaml]

scrape_configs:
  - job_name: ontomend-diagnoser
    dns_sd_configs:
      - names: [ontomend-diagnoser-metrics]
        type: A
        port: 9090
  - job_name: ontomend-reasoner
    dns_sd_configs:
      - names: [ontomend-reasoner-metrics]
        type: A
        port: 9090
