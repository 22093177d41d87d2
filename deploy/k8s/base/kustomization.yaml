apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

resources:
  - namespace.yaml
  - diagnoser.yaml
  - reasoner.yaml
  - cache.yaml
  - sessions.yaml
  - network-policies.yaml

labels:
  - pairs:
      app.kubernetes.io/part-of: ontomend
    includeTemplates: true
