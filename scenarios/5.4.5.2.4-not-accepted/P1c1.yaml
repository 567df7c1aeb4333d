rule: 5.4.5.2.4 P1c1
description: A session on a congested DNN is to be modified
config:
  policy: {congestion: [{dnn: internet, back_off: 5m}, {dnn: sos}]}
cases:
  - name: an ordinary session
    ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
    uplink: {session: 5, request_type: modification}
    expect: {outcome: returned, cause: 22, rule: 5.4.5.2.4 P1c1, code: dnn_congested, back_off: 5m}
    sessions: [5]

  - name: an emergency session is exempt
    ue: {sessions: [{id: 5, smf: smf-e, snssai: 1, dnn: sos, emergency: true}]}
    uplink: {session: 5, request_type: modification}
    expect: {outcome: forwarded, target: smf-e}
