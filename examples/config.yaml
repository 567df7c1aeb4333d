# yaml-language-server: $schema=../schemas/config.schema.json
#
# A small lab. Only plmn is required; docs/configuration.md lists every key.
#
#   amf-router config check examples/config.yaml
#   amf-router serve --config examples/config.yaml

plmn: {mcc: "001", mnc: "01"}

grpc: {listen: 127.0.0.1:50051}    # NGAP nodes and the command line
sbi: {listen: 127.0.0.1:7777}      # SMFs and other NFs
metrics: {listen: 127.0.0.1:9464}  # /metrics, /healthz, /readyz

# Without Redis, contexts are kept in memory.
# redis: {url: "redis://127.0.0.1:6379"}

# An NRF adds the NFs that it knows to those below.
# nrf: {url: "http://127.0.0.10:8000"}

smfs:
  - id: smf-a
    url: http://127.0.0.1:8001
    priority: 1
    slices:
      - {snssai: 1, dnns: [internet, ims, campus, iot]}
  - id: smf-b
    url: http://127.0.0.1:8002
    priority: 2                    # gets slice 1 when smf-a cannot be reached
    slices:
      - {snssai: 1, dnns: [internet]}
      - {snssai: 1-000002, dnns: [internet, video]}
  - id: smf-e
    url: http://127.0.0.1:8003
    slices:
      - {snssai: 1, dnns: [sos]}

smsfs: [{id: smsf-a, url: "http://127.0.0.1:8011"}]
udms: [{id: udm-a, url: "http://127.0.0.1:8012"}]
pcfs: [{id: pcf-a, url: "http://127.0.0.1:8013"}]
lmfs: [{id: lmf-a, url: "http://127.0.0.1:8014", routing_ids: ["0a01"]}]
uas_nfs: [{id: uas-a, url: "http://127.0.0.1:8015", uav_id_prefixes: [FI-]}]

policy:
  default_dnn: internet
  emergency: {dnn: sos, snssai: 1}
  ladns: [{dnn: campus, tacs: [1, 2]}]
  congestion: [{dnn: iot, back_off: 5m}]
