# Workers find the coordinator's pod through Akka.Management's Kubernetes API discovery, which lists pods by label.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: distrel-worker
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: distrel-discovery
rules:
  - apiGroups: [""]
    resources: [pods]
    verbs: [list]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: distrel-discovery
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: distrel-discovery}
subjects:
  - {kind: ServiceAccount, name: distrel-worker, namespace: distrel}
