# The lab of every scenario in the folders below. A scenario replaces the keys
# that it names; see README.md.
config:
  plmn: {mcc: "001", mnc: "01"}
  smfs:
    - id: smf-a
      url: http://127.0.0.1:8001
      priority: 1
      slices:
        - {snssai: 1, dnns: [internet, ims, campus, drones, iot, guest]}
    - id: smf-spare
      url: http://127.0.0.1:8002
      priority: 2
      slices:
        - {snssai: 1, dnns: [internet]}
    - id: smf-b
      url: http://127.0.0.1:8003
      slices:
        - {snssai: 1-000002, dnns: [internet, video]}
        - {snssai: 2, dnns: [internet]}
    - id: smf-c
      url: http://127.0.0.1:8004
      slices:
        - {snssai: 3, dnns: [internet]}
    - id: smf-e
      url: http://127.0.0.1:8005
      slices:
        - {snssai: 1, dnns: [sos, onboard]}
  smsfs:
    - {id: smsf-a, url: "http://127.0.0.1:8011"}
    - {id: smsf-b, url: "http://127.0.0.1:8012"}
  udms:
    - {id: udm-a, url: "http://127.0.0.1:8021"}
  pcfs:
    - {id: pcf-a, url: "http://127.0.0.1:8031"}
    - {id: pcf-b, url: "http://127.0.0.1:8032"}
  lmfs:
    - {id: lmf-a, url: "http://127.0.0.1:8041", routing_ids: ["0a01"]}
    - {id: lmf-b, url: "http://127.0.0.1:8042", routing_ids: ["0b02"]}
  uas_nfs:
    - {id: uas-fi, url: "http://127.0.0.1:8051", uav_id_prefixes: [FI-]}
    - {id: uas-police, url: "http://127.0.0.1:8052", uav_id_prefixes: [FI-POL-]}
  policy:
    emergency: {dnn: sos, snssai: 1}
    ladns: [{dnn: campus, tacs: [1, 2]}]
    uas_dnns: [drones]

ue:
  supi: imsi-001010000000001
  gpsi: msisdn-15550100001
  tac: 1
  allowed_nssai: [1, 1-000002]
  allowed_nssai_non_3gpp: [1]
  subscription:
    # No SMF serves "legacy".
    - {snssai: 1, default: true, dnns: [internet, ims, campus, drones, iot, legacy], default_dnn: internet}
    - {snssai: 1-000002, dnns: [internet, video], default_dnn: video}
    - {snssai: 2, dnns: [internet], default_dnn: internet}
  stored_smfs: []
  smsf: smsf-b
  pcf: pcf-b
