apiVersion: apps/v1
kind: Deployment
metadata:
  name: ontomend-diagnoser
spec:
  template:
    spec:
      containers:
        - name: diagnoser
          env:
            - name: ONTOMEND_TLS_CERT
              value: /secrets/tls/tls.crt
            - name: ONTOMEND_TLS_KEY
              value: /secrets/tls/tls.key
            - name: ONTOMEND_REASONER_TLS_CA
              value: /secrets/tls/ca.crt
            - name: ONTOMEND_REASONER_TLS_CERT
              value: /secrets/tls/tls.crt
            - name: ONTOMEND_REASONER_TLS_KEY
              value: /secrets/tls/tls.key
            - name: ONTOMEND_REASONER_TLS_NAME
              value: ontomend-reasoner
          volumeMounts:
            - name: tls
              mountPath: /secrets/tls
              readOnly: true
      volumes:
        - name: tls
          secret:
            secretName: ontomend-diagnoser-tls
