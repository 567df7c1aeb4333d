logger:
  level: info
amf:
  sbi:
    - {addr: 0.0.0.0, port: 7777}
  ngap:
    - addr: 10.0.0.5
  guami:
    - {plmn_id: {mcc: 901, mnc: 70}, amf_id: {region: 2, set: 1}}
  tai:
    - {plmn_id: {mcc: 901, mnc: 70}, tac: 7}
  plmn_support:
    - {plmn_id: {mcc: 901, mnc: 70}, s_nssai: [{sst: 1}]}
nrf:
  sbi:
    - addr: [10.0.0.10, "::1"]
      port: 7777
parameter:
time:
  t3512: {value: 60}
