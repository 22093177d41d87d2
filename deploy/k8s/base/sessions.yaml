# Sessions. Each write is on the disk before it is acknowledged, and nothing is evicted.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: ontomend-sessions
spec:
  replicas: 1
  serviceName: ontomend-sessions
  selector:
    matchLabels:
      app.kubernetes.io/name: ontomend-sessions
  template:
    metadata:
      labels:
        app.kubernetes.io/name: ontomend-sessions
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: redis
          image: redis:7.4-alpine
          command: [redis-server]
          args:
            - --bind
            - 0.0.0.0
            - --requirepass
            - $(REDISCLI_AUTH)
            - --save
            - ""
            - --dir
            - /data
            - --appendonly
            - "yes"
            - --appendfsync
            - always
            - --maxmemory
            - 1gb
            - --maxmemory-policy
            - noeviction
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef:
                  name: ontomend-redis
                  key: SESSIONS_PASSWORD
            - name: POD_IP
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
          ports:
            - name: redis
              containerPort: 6379
          readinessProbe:
            exec:
              command: [sh, -c, 'redis-cli -e -h "$POD_IP" ping']
            periodSeconds: 2
            timeoutSeconds: 2
          livenessProbe:
            tcpSocket:
              port: 6379
            failureThreshold: 6
          # Rewriting the log forks Redis, which can double its memory.
          resources:
            requests:
              cpu: 100m
              memory: 1280Mi
            limits:
              memory: 3Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: data
              mountPath: /data
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 8Gi
---
apiVersion: v1
kind: Service
metadata:
  name: ontomend-sessions
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: ontomend-sessions
  ports:
    - name: redis
      port: 6379
      targetPort: redis
