rule: 5.4.5.2.4 P7
description: Slice-specific authentication and authorization is still running
cases:
  - name: for the slice in the request, even with high priority
    ue: {nssaa_pending: [2], nsac_rejected: [2], high_priority: true}
    uplink: {session: 5, request_type: initial, snssai: 2}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.4 P7, code: nssaa_pending}

  - name: for the slice of the session to be modified
    ue: {nssaa_pending: [1], sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
    steps:
      - uplink: {session: 5, request_type: modification}
        expect: {outcome: returned, cause: 90, rule: 5.4.5.2.4 P7, code: nssaa_pending}
      - uplink: {session: 5}
        expect: {outcome: forwarded, target: smf-a}
