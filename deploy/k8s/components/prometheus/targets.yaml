# Prometheus finds the replicas through these names, so it needs no rights in the cluster.
apiVersion: v1
kind: Service
metadata:
  name: ontomend-diagnoser-metrics
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: ontomend-diagnoser
  ports:
    - name: metrics
      port: 9090
      targetPort: metrics
---
apiVersion: v1
kind: Service
metadata:
  name: ontomend-reasoner-metrics
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: ontomend-reasoner
  ports:
    - name: metrics
      port: 9090
      targetPort: metrics
