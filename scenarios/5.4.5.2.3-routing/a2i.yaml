rule: 5.4.5.2.3 a2i
description: The SMF of the old session has asked to be reused
cases:
  - name: with the old session's slice and DNN, and no new look at the subscription
    ue: {subscription: [], sessions: [{id: 5, smf: smf-b, snssai: 1-000002, dnn: video, reallocation: reuse}]}
    uplink: {session: 6, request_type: initial, old_session: 5}
    expect:
      outcome: forwarded
      target: smf-b
      rule: 5.4.5.2.3 a2i
      code: smf_reused
      snssai: 1-000002
      dnn: video
      released: []
      told: {old_session: 5}
    sessions: [5, 6]

  - name: even if another SMF is preferred
    ue: {sessions: [{id: 5, smf: smf-spare, snssai: 1, dnn: internet, reallocation: reuse}]}
    uplink: {session: 6, request_type: initial, old_session: 5, snssai: 1, dnn: internet}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 a2i}
