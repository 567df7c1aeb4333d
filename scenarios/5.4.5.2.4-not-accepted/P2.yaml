rule: 5.4.5.2.4 P2
description: The UE has as many sessions as the PLMN allows
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
config:
  policy: {max_sessions_per_ue: 1}
cases:
  - name: one more, even with high priority
    ue: {high_priority: true}
    uplink: {session: 6, request_type: initial}
    expect: {outcome: returned, cause: 65, rule: 5.4.5.2.4 P2, code: max_sessions_reached, back_off: none}
    sessions: [5]

  - name: a move or a reused ID adds none
    steps:
      - uplink: {session: 5, request_type: existing}
        access: non-3gpp
        expect: {outcome: forwarded, target: smf-a}
      - uplink: {session: 5, request_type: initial}
        expect: {outcome: forwarded, target: smf-a, released: [5]}
