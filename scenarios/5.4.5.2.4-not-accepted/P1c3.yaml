rule: 5.4.5.2.4 P1c3
description: A session in a congested slice is to be modified
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
config:
  policy: {congestion: [{snssai: 1}]}
uplink: {session: 5, request_type: modification}
expect: {outcome: returned, cause: 69, rule: 5.4.5.2.4 P1c3, code: slice_congested, back_off: 1m}
