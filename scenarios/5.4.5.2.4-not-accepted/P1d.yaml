rule: 5.4.5.2.4 P1d
description: A UE without gap control sends a 5GSM request during a service gap
ue: {service_gap: 90s, sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
cases:
  - name: initial, existing and modification requests
    steps:
      - uplink: {session: 6, request_type: initial}
        expect: {outcome: returned, cause: 22, rule: 5.4.5.2.4 P1d, code: service_gap, back_off: 90s}
      - uplink: {session: 5, request_type: existing}
        expect: {outcome: returned, cause: 22, rule: 5.4.5.2.4 P1d, code: service_gap}
      - uplink: {session: 5, request_type: modification}
        expect: {outcome: returned, cause: 22, rule: 5.4.5.2.4 P1d, code: service_gap}

  - name: other messages pass
    steps:
      - uplink: {session: 5}
        expect: {outcome: forwarded, target: smf-a}
      - uplink: {session: 6, request_type: ma}
        expect: {outcome: forwarded, target: smf-a}

  - name: a high priority UE is exempt
    ue: {high_priority: true}
    uplink: {session: 6, request_type: initial}
    expect: {outcome: forwarded, target: smf-a}
