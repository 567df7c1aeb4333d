# What lab.enabled adds to the configuration: the core of examples/lab.yaml, and an AUSF.
# LAB stands for the simulators' Service.
ausfs: [{id: ausf-a, url: "http://LAB:8010"}]

smfs:
  - id: smf-a
    url: http://LAB:8001
    slices:
      - {snssai: 1, dnns: [internet, ims, campus, drones, iot, sos]}
  - id: smf-b                      # shares the DNN internet with smf-a
    url: http://LAB:8002
    slices:
      - {snssai: 1, dnns: [internet]}
      - {snssai: 1-000002, dnns: [video, internet]}

smsfs: [{id: smsf-a, url: "http://LAB:8011"}]
udms: [{id: udm-a, url: "http://LAB:8012"}]
pcfs: [{id: pcf-a, url: "http://LAB:8013"}]
lmfs: [{id: lmf-a, url: "http://LAB:8014", routing_ids: ["0a01"]}]
uas_nfs: [{id: uas-a, url: "http://LAB:8015", uav_id_prefixes: [FI-]}]

policy:
  default_dnn: internet
  emergency: {dnn: sos, snssai: 1}
  uas_dnns: [drones]
  congestion: [{dnn: iot, back_off: 5m}]
