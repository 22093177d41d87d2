# Results and documents. Losing them costs time, and nothing else.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: ontomend-cache
spec:
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: ontomend-cache
  template:
    metadata:
      labels:
        app.kubernetes.io/name: ontomend-cache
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
            - --maxmemory
            - 1gb
            - --maxmemory-policy
            - allkeys-lru
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef:
                  name: ontomend-redis
                  key: CACHE_PASSWORD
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
          resources:
            requests:
              cpu: 100m
              memory: 1280Mi
            limits:
              memory: 2Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
---
apiVersion: v1
kind: Service
metadata:
  name: ontomend-cache
spec:
  selector:
    app.kubernetes.io/name: ontomend-cache
  ports:
    - name: redis
      port: 6379
      targetPort: redis
