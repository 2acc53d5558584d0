# Make the secrets first:  distrel credentials deploy/k8s/credentials --name distrel-coordinator.distrel.svc
# Then:                    kubectl apply -k deploy/k8s
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: distrel
resources:
  - namespace.yaml
  - coordinator.yaml
  - worker.yaml
  - discovery.yaml
  - network-policy.yaml
images:
  - name: distrel
    newName: distrel
    newTag: 0.1.0
secretGenerator:
  - name: distrel-tls
    files: [credentials/tls.crt, credentials/tls.key, credentials/ca.crt]
  - name: distrel-token
    files: [credentials/token]
