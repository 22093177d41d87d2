apiVersion: apps/v1
kind: Deployment
metadata:
  name: ontomend-reasoner
spec:
  template:
    spec:
      containers:
        - name: reasoner
          env:
            - name: ONTOMEND_TLS_CERT
              value: /secrets/tls/tls.crt
            - name: ONTOMEND_TLS_KEY
              value: /secrets/tls/tls.key
            - name: ONTOMEND_TLS_CLIENT_CA
              value: /secrets/tls/ca.crt
          volumeMounts:
            - name: tls
              mountPath: /secrets/tls
              readOnly: true
      volumes:
        - name: tls
          secret:
            secretName: ontomend-reasoner-tls
