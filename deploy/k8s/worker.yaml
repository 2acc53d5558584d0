# Scale at any time:  kubectl -n distrel scale deployment distrel-worker --replicas 20
apiVersion: apps/v1
kind: Deployment
metadata:
  name: distrel-worker
spec:
  replicas: 3
  selector:
    matchLabels:
      app.kubernetes.io/name: distrel-worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: distrel-worker
    spec:
      serviceAccountName: distrel-worker
      enableServiceLinks: false
      # On SIGTERM a worker delivers the batches that it holds and leaves the cluster, within ten seconds.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: distrel
          args: [worker, --join, "kubernetes:distrel-coordinator", --host, 0.0.0.0, --advertise, $(POD_IP), --port, "4053",
                 --health-port, "8054", --threads, $(THREADS), --tls, /tls]
          env:
            - name: POD_IP
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            - name: THREADS
              valueFrom: {resourceFieldRef: {resource: requests.cpu}}
          ports:
            - {name: cluster, containerPort: 4053}
            - {name: health, containerPort: 8054}
          livenessProbe:
            httpGet: {path: /healthz, port: health}
            initialDelaySeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: health}
            timeoutSeconds: 5
          # There is no limit on the CPU, since throttling would hold up the heartbeats along with the simulation.
          resources:
            requests: {cpu: "2", memory: 1Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: distrel-tls}
        - name: tmp
          emptyDir: {}
