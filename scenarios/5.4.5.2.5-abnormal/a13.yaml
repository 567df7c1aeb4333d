rule: 5.4.5.2.5 a13
description: The requested slice is not allowed
cases:
  - name: for a new session
    uplink: {session: 5, request_type: initial, snssai: 2}
    expect:
      outcome: returned
      cause: 90
      rule: 5.4.5.2.5 a13
      code: slice_not_allowed
      reason: [slice 2, "1, 1-000002"]

  - name: for a modification
    ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
    uplink: {session: 5, request_type: modification, snssai: 2}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a13, code: slice_not_allowed}

  - name: no SD is not a wildcard
    ue: {allowed_nssai: [1-000002]}
    uplink: {session: 5, request_type: initial, snssai: 1}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a13, code: slice_not_allowed, hints: [SD missing]}

  - name: an SD was meant as decimal
    ue: {allowed_nssai: [1-000010]}
    uplink: {session: 5, request_type: initial, snssai: 1-00000a}
    expect:
      outcome: returned
      cause: 90
      rule: 5.4.5.2.5 a13
      code: slice_not_allowed
      hints: [meant as decimal]

  - name: partially allowed, in and out of its area
    ue: {partially_allowed_nssai: [{snssai: 2, tacs: [1]}, {snssai: 3, tacs: [7]}]}
    steps:
      - uplink: {session: 5, request_type: initial, snssai: 2}
        expect: {outcome: forwarded, target: smf-b}
      - uplink: {session: 6, request_type: initial, snssai: 3}
        expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a13, code: slice_not_allowed, hints: [in TACs 7]}

  - name: admission control has refused it (h4)
    ue: {nsac_rejected: [2]}
    config:
      policy: {back_off: 2m}
    uplink: {session: 5, request_type: initial, snssai: 2}
    expect: {outcome: returned, cause: 69, rule: 5.4.5.2.5 a13, code: nsac_rejected, back_off: 2m}
