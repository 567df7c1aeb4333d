supi: imsi-001010000000001
pei: imeisv-4370816125816151
gpsi: msisdn-15550100
node: node-1
home_plmn: {mcc: "999", mnc: "070"}
tac: 0
cell_id: 0x123
rat: NBIOT
idle: true
idle_non_3gpp: false
allowed_nssai: [1, {sst: 1, sd: 000002}, {snssai: 2, mapped: 7}]
allowed_nssai_non_3gpp: [1]
partially_allowed_nssai: [{snssai: 3, mapped: 8, tacs: [1, 2]}]
nssaa_pending: [4]
nsac_rejected: [5]
subscription:
  - {snssai: 1, default: true, dnns: [internet, "*"], default_dnn: internet}
stored_smfs:
  - {session: 5, dnn: internet, snssai: 1, smf: smf-a, plmn: {mcc: "001", mnc: "01"}}
  - {emergency: true, smf: smf-e}
smsf: smsf-a
pcf: pcf-a
uav_id: FI-1234
service_gap: 90s
max_user_plane_sessions: 1
supports: [service_gap_control, control_plane_ciot]
high_priority: true
mico: true
sessions:
  - {id: 6, smf: smf-e, emergency: true, access: non-3gpp, control_plane_only: true}
  - {id: 5, smf: smf-a, snssai: 1, mapped_snssai: 7, alternative_snssai: 3, dnn: internet, reallocation: reuse, multi_access: true, user_plane: true}
