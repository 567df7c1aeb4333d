rule: 5.4.5.2.3 a2ii
description: The SMF of the old session has asked to be reallocated
cases:
  - name: another SMF
    ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet, reallocation: reallocate}]}
    uplink: {session: 6, request_type: initial, old_session: 5, snssai: 1, dnn: internet}
    expect:
      outcome: forwarded
      target: smf-spare
      rule: 5.4.5.2.3 a2ii
      code: smf_reallocated
      told: {old_session: 5}
    sessions: [5, 6]

  - name: the same, if no other serves
    ue: {sessions: [{id: 5, smf: smf-b, snssai: 1-000002, dnn: video, reallocation: reallocate}]}
    uplink: {session: 6, request_type: initial, old_session: 5, snssai: 1-000002, dnn: video}
    expect: {outcome: forwarded, target: smf-b, rule: 5.4.5.2.3 a2ii}
