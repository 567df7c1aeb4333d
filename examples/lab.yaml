# yaml-language-server: $schema=../schemas/config.schema.json
#
# A router and a whole simulated core on one machine; see docs/lab.md.
#
#   amf-router serve --config examples/lab.yaml
#   amf-router lab --config examples/lab.yaml --ues 10

plmn: {mcc: "001", mnc: "01"}

smfs:
  - id: smf-a
    url: http://127.0.0.1:8001
    slices:
      - {snssai: 1, dnns: [internet, ims, campus, drones, iot, sos]}
  - id: smf-b                      # shares the DNN internet with smf-a
    url: http://127.0.0.1:8002
    slices:
      - {snssai: 1, dnns: [internet]}
      - {snssai: 1-000002, dnns: [video, internet]}

smsfs: [{id: smsf-a, url: "http://127.0.0.1:8011"}]
udms: [{id: udm-a, url: "http://127.0.0.1:8012"}]
pcfs: [{id: pcf-a, url: "http://127.0.0.1:8013"}]
lmfs: [{id: lmf-a, url: "http://127.0.0.1:8014", routing_ids: ["0a01"]}]
uas_nfs: [{id: uas-a, url: "http://127.0.0.1:8015", uav_id_prefixes: [FI-]}]

policy:
  default_dnn: internet
  emergency: {dnn: sos, snssai: 1}
  uas_dnns: [drones]
  congestion: [{dnn: iot, back_off: 5m}]
