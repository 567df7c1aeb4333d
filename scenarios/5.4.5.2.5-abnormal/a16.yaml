rule: 5.4.5.2.5 a16
description: The UE has a mobility registration update outstanding
ue: {awaiting_mobility_update: true}
cases:
  - name: with an emergency session
    ue: {sessions: [{id: 5, smf: smf-e, snssai: 1, dnn: sos, emergency: true}]}
    steps:
      - uplink: {session: 6, request_type: initial}
        expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a16, code: awaiting_mobility_update}
      - uplink: {session: 6, request_type: ma}
        expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a16, code: awaiting_mobility_update}

  - name: without one
    uplink: {session: 6, request_type: initial}
    expect: {outcome: forwarded, target: smf-a}
