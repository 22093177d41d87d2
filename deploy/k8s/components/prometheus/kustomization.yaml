# A Prometheus that scrapes every replica and evaluates the alerts, and a dashboard for Grafana.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

resources:
  - server.yaml
  - targets.yaml
  - network-policies.yaml

configMapGenerator:
  - name: ontomend-prometheus
    files: [prometheus.yaml, alerts.yaml]
  - name: ontomend-dashboard
    files: [ontomend.json=dashboard.json]
    options:
      disableNameSuffixHash: true
      labels:
        grafana_dashboard: "1" # What Grafana's sidecar looks for.
