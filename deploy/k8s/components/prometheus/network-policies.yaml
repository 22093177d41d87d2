apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ontomend-metrics
spec:
  podSelector:
    matchExpressions:
      - key: app.kubernetes.io/name
        operator: In
        values: [ontomend-diagnoser, ontomend-reasoner]
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: ontomend-prometheus
      ports:
        - port: 9090
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: ontomend-prometheus
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: ontomend-prometheus
  policyTypes: [Ingress, Egress]
  ingress:
    - from: # Where Grafana usually is.
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
      ports:
        - port: 9090
  egress:
    - to:
        - podSelector:
            matchExpressions:
              - key: app.kubernetes.io/name
                operator: In
                values: [ontomend-diagnoser, ontomend-reasoner]
      ports:
        - port: 9090
