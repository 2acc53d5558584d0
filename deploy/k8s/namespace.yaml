apiVersion: v1
kind: Namespace
metadata:
  name: distrel
  labels:
    pod-security.kubernetes.io/enforce: restricted
