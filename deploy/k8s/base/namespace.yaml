apiVersion: v1
kind: Namespace
metadata:
  name: ontomend
  labels:
    pod-security.kubernetes.io/enforce: restricted
