rule: 5.4.5.2.5 h
description: A UE with gap control sends CIoT user data during a service gap
ue:
  service_gap: 90s
  supports: [service_gap_control]
  sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]
uplink: {type: ciot_user_data, session: 5}
expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 h, code: service_gap_ignored}
