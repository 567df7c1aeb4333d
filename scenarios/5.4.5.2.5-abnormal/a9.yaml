rule: 5.4.5.2.5 a9
description: The old session is not known
cases:
  - name: it never was
    steps:
      - uplink: {session: 6, request_type: initial, old_session: 5, dnn: legacy}
        expect: {outcome: returned, cause: 91, rule: 5.4.5.2.5 a9, code: dnn_not_supported}
      - uplink: {session: 6, request_type: initial, old_session: 5}
        expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.5 a9, code: smf_selected}

  - name: it has the new session's ID, and is released
    ue: {sessions: [{id: 5, smf: smf-spare, snssai: 1, dnn: internet, reallocation: reuse}]}
    uplink: {session: 5, request_type: initial, old_session: 5}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.5 a9, released: [5]}
