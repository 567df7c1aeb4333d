rule: 5.4.5.2.3 a1i
description: A message for a known session goes to its SMF
ue: {sessions: [{id: 5, smf: smf-spare, snssai: 1, dnn: internet}]}
cases:
  - name: without a request type
    uplink: {session: 5}
    expect:
      outcome: forwarded
      target: smf-spare
      rule: 5.4.5.2.3 a1i
      code: known_session
      nf: SMF
      warnings: []
      told: {exemption: none}
    sessions: [5]

  - name: a modification request
    uplink: {session: 5, request_type: modification}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 a1i, code: known_session, released: []}

  - name: an old PDU session ID is ignored
    uplink: {session: 5, request_type: modification, old_session: 4}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 a1i, warnings: [old PDU session ID 4]}

  - name: the slice need no longer be allowed, nor the subscription known
    ue: {allowed_nssai: [2], subscription: null}
    uplink: {session: 5, request_type: modification}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 a1i}
