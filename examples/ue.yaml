# yaml-language-server: $schema=../schemas/ue.schema.json
#
# A phone with two slices. docs/configuration.md lists every key.
#
# It asks for the DNN "video" in slice 1, where that is not subscribed:
#
#   amf-router explain --config examples/config.yaml --ue examples/ue.yaml \
#     7e00670100062e0501c1ffff120581220101250605766964656f

supi: imsi-001010000000001
gpsi: msisdn-15550100
tac: 1
allowed_nssai: [1, 1-000002]

# Leave these two out, and a running service asks the UDM.
subscription:
  - {snssai: 1, default: true, dnns: [internet, ims, campus, iot], default_dnn: internet}
  - {snssai: 1-000002, dnns: [internet, video], default_dnn: video}
stored_smfs: []

smsf: smsf-a
pcf: pcf-a
