rule: 5.4.5.2.3 a1ii
description: A known session moves to another access, or gains one
cases:
  - name: an existing PDU session
    ue: {sessions: [{id: 5, smf: smf-spare, snssai: 1, dnn: internet}]}
    uplink: {session: 5, request_type: existing}
    access: non-3gpp
    expect:
      outcome: forwarded
      target: smf-spare
      rule: 5.4.5.2.3 a1ii
      code: session_moved
      told: {ma_request: false}
    sessions: [5]

  - name: an MA PDU request
    ue: {sessions: [{id: 5, smf: smf-spare, snssai: 1, dnn: internet}]}
    uplink: {session: 5, request_type: ma}
    access: non-3gpp
    expect:
      outcome: forwarded
      target: smf-spare
      rule: 5.4.5.2.3 a1ii
      code: session_moved
      told: {ma_request: true}

  - name: an emergency session cannot become an MA PDU session
    ue: {sessions: [{id: 5, smf: smf-e, snssai: 1, dnn: sos, emergency: true}]}
    uplink: {session: 5, request_type: ma}
    access: non-3gpp
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.3 a1ii, code: ma_on_emergency_session}
