# The demo's core. The lab replaces each url by that of a simulator on a free port.
plmn: {mcc: "001", mnc: "01"}

# The lab listens on a packet socket of its own.
ngap: {listen: ["unix:///run/n2.sock"], tacs: [1], slices: [1, 1-000002], network_name: Lab}

smfs:
  - id: smf-a
    url: http://127.0.0.1:8001
    priority: 1
    slices: [{snssai: 1, dnns: [internet, ims, drones, iot, sos]}]
  - id: smf-b
    url: http://127.0.0.1:8002
    priority: 2
    slices: [{snssai: 1, dnns: [internet]}, {snssai: 1-000002, dnns: [video]}]

ausfs: [{id: ausf-a, url: "http://127.0.0.1:8010"}]
smsfs: [{id: smsf-a, url: "http://127.0.0.1:8011"}]
udms: [{id: udm-a, url: "http://127.0.0.1:8012"}]
lmfs: [{id: lmf-a, url: "http://127.0.0.1:8014"}]
uas_nfs: [{id: uas-a, url: "http://127.0.0.1:8015", uav_id_prefixes: [FI-]}]

policy:
  emergency: {dnn: sos, snssai: 1}
  uas_dnns: [drones]
  congestion: [{dnn: iot, back_off: 5m}]
