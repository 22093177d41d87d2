apiVersion: apps/v1
kind: Deployment
metadata:
  name: ontomend-prometheus
spec:
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: ontomend-prometheus
  template:
    metadata:
      labels:
        app.kubernetes.io/name: ontomend-prometheus
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65534
        runAsGroup: 65534
        fsGroup: 65534
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: prometheus
          image: prom/prometheus:v3.5.0
          command: [prometheus]
          args:
            - --config.file=/etc/ontomend/prometheus.yaml
            - --web.listen-address=0.0.0.0:9090
            - --storage.tsdb.path=/data
            - --storage.tsdb.retention.size=1GB
          ports:
            - name: http
              containerPort: 9090
          readinessProbe:
            httpGet:
              path: /-/ready
              port: 9090
          livenessProbe:
            httpGet:
              path: /-/healthy
              port: 9090
            failureThreshold: 6
          resources:
            requests:
              cpu: 50m
              memory: 256Mi
            limits:
              memory: 512Mi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: config
              mountPath: /etc/ontomend
              readOnly: true
            - name: data
              mountPath: /data
      volumes:
        - name: config
          configMap:
            name: ontomend-prometheus
        - name: data
          emptyDir:
            sizeLimit: 2Gi
---
apiVersion: v1
kind: Service
metadata:
  name: ontomend-prometheus
spec:
  selector:
    app.kubernetes.io/name: ontomend-prometheus
  ports:
    - name: http
      port: 9090
      targetPort: http
