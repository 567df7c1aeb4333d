rule: 5.4.5.2.5 a12
description: The PDU session ID of a new session is in use, and the old session is released
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
cases:
  - name: the new session takes its place
    uplink: {session: 5, request_type: initial, snssai: 1-000002}
    expect: {outcome: forwarded, target: smf-b, released: [5]}
    sessions: [5]

  - name: even if the request is then refused
    ue: {satellite_barred: true}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: returned, cause: 78, released: [5]}
    sessions: []

  - name: by an emergency session
    uplink: {session: 5, request_type: initial_emergency}
    expect: {outcome: forwarded, target: smf-e, rule: 5.4.5.2.3 a1v, released: [5]}

  - name: an emergency session too, which then no longer counts
    ue: {sessions: [{id: 5, smf: smf-e, snssai: 1, dnn: sos, emergency: true}], awaiting_mobility_update: true}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: forwarded, target: smf-a, released: [5]}
