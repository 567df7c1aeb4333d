# A simulated core that is no part of the release, so that it outlasts upgrades.
apiVersion: v1
kind: ConfigMap
metadata: {name: core}
data:
  config.yaml: |
    plmn: {mcc: "001", mnc: "01"}
    sbi: {advertise: "http://amf-router.core.svc:7777"}
    smfs: [{id: smf-a, url: "http://core:8001", slices: [{snssai: 1, dnns: [internet]}]}]
    udms: [{id: udm-a, url: "http://core:8012"}]
    ausfs: [{id: ausf-a, url: "http://core:8010"}]
---
apiVersion: v1
kind: Pod
metadata: {name: core, labels: {app: core}}
spec:
  automountServiceAccountToken: false
  containers:
    - name: core
      image: localhost/amf-router:dev
      args: [lab, --config, /etc/core/config.yaml, --listen-host, 0.0.0.0]
      resources: {requests: {cpu: 100m}}
      volumeMounts: [{name: config, mountPath: /etc/core}]
  volumes: [{name: config, configMap: {name: core}}]
---
apiVersion: v1
kind: Service
metadata: {name: core}
spec:
  selector: {app: core}
  ports: [{name: smf, port: 8001}, {name: ausf, port: 8010}, {name: udm, port: 8012}]
---
# The way in for load, since the released chart cannot fix a node port.
apiVersion: v1
kind: Service
metadata: {name: load}
spec:
  type: NodePort
  selector: {app.kubernetes.io/component: router}
  ports: [{port: 50051, nodePort: 30051}]
