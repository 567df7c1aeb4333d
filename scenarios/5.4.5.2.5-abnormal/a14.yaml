rule: 5.4.5.2.5 a14
description: The slice of an existing session is not allowed on the target access
ue: {sessions: [{id: 5, smf: smf-b, snssai: 1-000002, dnn: video}]}
cases:
  - name: for a move, or a second access
    steps:
      - uplink: {session: 5, request_type: existing}
        access: non-3gpp
        expect:
          outcome: returned
          cause: 90
          rule: 5.4.5.2.5 a14
          code: slice_not_allowed
          hints: [3GPP access only]
        sessions: [5]
      - uplink: {session: 5, request_type: ma}
        access: non-3gpp
        expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a14, code: slice_not_allowed}

  - name: admission control has refused it (h4)
    ue: {nsac_rejected: [1-000002]}
    uplink: {session: 5, request_type: existing}
    access: non-3gpp
    expect: {outcome: returned, cause: 69, rule: 5.4.5.2.5 a14, code: nsac_rejected}
