# Exactly one coordinator. A StatefulSet never runs two at once, and keeps the store across restarts.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: distrel-coordinator
spec:
  replicas: 1
  serviceName: distrel-coordinator
  selector:
    matchLabels:
      app.kubernetes.io/name: distrel-coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: distrel-coordinator
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: coordinator
          image: distrel
          args: [coordinator, --host, 0.0.0.0, --advertise, $(POD_IP), --port, "4053", --http-port, "8053", --data, /data, --tls, /tls]
          env:
            - name: POD_IP
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            - name: DISTREL_TOKEN
              valueFrom: {secretKeyRef: {name: distrel-token, key: token}}
          ports:
            - {name: cluster, containerPort: 4053}
            - {name: api, containerPort: 8053}
          # Checking a large store can take minutes, before which the API does not listen.
          startupProbe:
            httpGet: {path: /healthz, port: api, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /healthz, port: api, scheme: HTTPS}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: api, scheme: HTTPS}
            timeoutSeconds: 5
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tls, mountPath: /tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: distrel-tls}
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: distrel-coordinator
spec:
  selector:
    app.kubernetes.io/name: distrel-coordinator
  ports:
    - {name: api, port: 8053, targetPort: api}
