# Only nodes reach the cluster port. The API is open to namespaces labelled distrel-client=true, and to kubectl port-forward.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: distrel
spec:
  podSelector: {}
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchExpressions:
              - {key: app.kubernetes.io/name, operator: In, values: [distrel-coordinator, distrel-worker]}
      ports:
        - {port: cluster}
    - from:
        - namespaceSelector:
            matchLabels: {distrel-client: "true"}
      ports:
        - {port: api}
