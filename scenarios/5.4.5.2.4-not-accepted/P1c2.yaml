rule: 5.4.5.2.4 P1c2
description: A session on a congested pair of slice and DNN is to be modified
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
config:
  policy: {congestion: [{dnn: internet, snssai: 1}]}
uplink: {session: 5, request_type: modification}
expect: {outcome: returned, cause: 67, rule: 5.4.5.2.4 P1c2, code: slice_and_dnn_congested, back_off: 1m}
