# yaml-language-server: $schema=../schemas/config.schema.json
#
# A whole AMF and a simulated core, to which any gNB and UE can attach; see docs/lab.md.
#
#   amf-router lab --config examples/amf.yaml &
#   amf-router serve --config examples/amf.yaml
#
# PLMN, TAC, slice and keys are those of UERANSIM's open5gs-gnb.yaml and open5gs-ue.yaml.

plmn: {mcc: "999", mnc: "70"}

ngap:
  listen: ["sctp://127.0.0.5:38412"]
  tacs: [1, 2]
  slices: [1, 1-000002]
  network_name: Lab

ausfs: [{id: ausf-a, url: "http://127.0.0.1:8010"}]
udms: [{id: udm-a, url: "http://127.0.0.1:8012"}]
smfs:
  - id: smf-a
    url: http://127.0.0.1:8001
    slices:
      - {snssai: 1, dnns: [internet, ims, sos]}
      - {snssai: 1-000002, dnns: [video]}
smsfs: [{id: smsf-a, url: "http://127.0.0.1:8011"}]
pcfs: [{id: pcf-a, url: "http://127.0.0.1:8013"}]
lmfs: [{id: lmf-a, url: "http://127.0.0.1:8014"}]

policy:
  default_dnn: internet
  emergency: {dnn: sos, snssai: 1}
