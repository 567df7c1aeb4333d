# gNBs with UEs, and the core that they need. The verb is the N2 address.
apiVersion: v1
kind: Pod
metadata: {name: gnb, labels: {app: gnb}}
spec:
  restartPolicy: Never
  automountServiceAccountToken: false
  containers:
    - name: gnb
      image: localhost/amf-router:dev
      env: [{name: POD_IP, valueFrom: {fieldRef: {fieldPath: status.podIP}}}]
      args: [
        bench, --n2, "%s", --sbi, "http://amf-router-sbi:7777", --nrf-listen, "$(POD_IP):8000",
        --gnbs, "1", --ues, "3", --in-flight, "1", --timeout, 1m, --wait, 5m,
      ]
---
apiVersion: v1
kind: Service
metadata: {name: nrf}
spec:
  selector: {app: gnb}
  ports: [{port: 8000}]
