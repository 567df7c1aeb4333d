logger: {level: trace, file: {path: /tmp/amf.log}}
amf:
  sbi:
    server:
      - dev: eth0
        port: 7777
        advertise: amf.lab
    client:
      scp:
        - uri: http://scp.lab:7777
  ngap:
    server:
      - address: [10.0.0.5, "fd00::5"]
      - {address: 10.1.0.5, port: 38413}
  metrics:
    server:
      - address: 10.0.0.5
  guami:
    - plmn_id: &home {mcc: 001, mnc: 01}
      amf_id: {region: 010, set: 1023, pointer: 4}
    - plmn_id: &guest {mcc: 999, mnc: 070}
      amf_id: {region: 5, set: 2}
  tai:
    - plmn_id: *home
      tac: [1, 010, 20-22]
  tai:
    plmn_id: {<<: *guest}
    tac: 21
  plmn_support:
    - plmn_id: *home
      s_nssai:
        - sst: 1
        - {sst: 1, sd: ffffff}
        - {sst: 2, sd: 000010}
  access_control:
    - default_reject_cause: 13
  security:
    integrity_order: [NIA2, NIA0, NIA1]
    ciphering_order: [NEA0, NEA2]
  network_name: {full: "Lab: east", short: 5}
  amf_name: east-1
  relative_capacity: 100
  colour: green
  time:
    t3512: {value: 5400}
