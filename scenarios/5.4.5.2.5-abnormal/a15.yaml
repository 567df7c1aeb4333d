rule: 5.4.5.2.5 a15
description: The UE is in a non-allowed area
ue: {non_allowed_area: true, service_gap: 90s, sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
cases:
  - name: every request for an ordinary session
    steps:
      - uplink: {session: 6, request_type: initial}
        expect: {outcome: returned, cause: 28, rule: 5.4.5.2.5 a15, code: non_allowed_area}
      - uplink: {session: 5, request_type: existing}
        expect: {outcome: returned, cause: 28, rule: 5.4.5.2.5 a15, code: non_allowed_area}
      - uplink: {session: 6, request_type: ma}
        expect: {outcome: returned, cause: 28, rule: 5.4.5.2.5 a15, code: non_allowed_area}
      - uplink: {session: 5, request_type: modification}
        expect: {outcome: returned, cause: 28, rule: 5.4.5.2.5 a15, code: non_allowed_area}
      - uplink: {session: 5}
        expect: {outcome: forwarded, target: smf-a}

  - name: a high priority UE is exempt
    ue: {high_priority: true}
    uplink: {session: 6, request_type: initial}
    expect: {outcome: forwarded, target: smf-a}

  - name: so is the modification of an emergency session
    ue: {sessions: [{id: 5, smf: smf-e, snssai: 1, dnn: sos, emergency: true}]}
    uplink: {session: 5, request_type: modification}
    expect: {outcome: forwarded, target: smf-e}
