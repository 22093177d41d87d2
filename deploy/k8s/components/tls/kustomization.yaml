# TLS from clients to the diagnoser, and mutual TLS from there to the reasoner.
#
# It needs two secrets, each with tls.crt, tls.key and ca.crt, as cert-manager writes them:
#   ontomend-reasoner-tls   for the name ontomend-reasoner
#   ontomend-diagnoser-tls  for the names that clients use, and for client authentication too
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component

patches:
  - path: diagnoser.yaml
  - path: reasoner.yaml
