# yaml-language-server: $schema=../../../schemas/config.schema.json
#
# The router, the node and the simulators of compose.yaml all read this. Change the
# policy while they run, and the router takes it up.

plmn: {mcc: "001", mnc: "01"}

grpc: {listen: "0.0.0.0:50051", insecure: true}
sbi: {listen: "0.0.0.0:7777", advertise: "http://router:7777"}
metrics: {listen: "0.0.0.0:9464"}
redis: {url: "redis://redis:6379"}

ngap: {listen: ["sctp://0.0.0.0:38412"], tacs: [1], slices: [1, 1-000002], network_name: Lab}
node: {name: node, callback_listen: "0.0.0.0:7778", callback_advertise: "http://node:7778", metrics_listen: "0.0.0.0:9465"}
ausfs: [{id: ausf-a, url: "http://lab:8010"}]

smfs:
  - id: smf-a
    url: http://lab:8001
    slices:
      - {snssai: 1, dnns: [internet, ims, campus, drones, iot, sos]}
  - id: smf-b                      # shares the DNN internet with smf-a
    url: http://lab:8002
    slices:
      - {snssai: 1, dnns: [internet]}
      - {snssai: 1-000002, dnns: [video, internet]}

smsfs: [{id: smsf-a, url: "http://lab:8011"}]
udms: [{id: udm-a, url: "http://lab:8012"}]
pcfs: [{id: pcf-a, url: "http://lab:8013"}]
lmfs: [{id: lmf-a, url: "http://lab:8014", routing_ids: ["0a01"]}]
uas_nfs: [{id: uas-a, url: "http://lab:8015", uav_id_prefixes: [FI-]}]

policy:
  default_dnn: internet
  emergency: {dnn: sos, snssai: 1}
  uas_dnns: [drones]
  congestion: [{dnn: iot, back_off: 5m}]
