rule: 5.4.5.2.3 a1iii
description: A slice that is to be replaced gets its alternative
ue: {supports: [slice_replacement]}
config:
  policy: {slices: [{snssai: 1, replaced_by: 3}]}
cases:
  - name: the subscription of the original, and the SMF of the alternative
    uplink: {session: 5, request_type: initial, snssai: 1}
    expect:
      outcome: forwarded
      target: smf-c
      rule: 5.4.5.2.3 a1iii
      snssai: 1
      alternative_snssai: 3
      dnn: internet

  - name: the congestion of the alternative
    config:
      policy: {congestion: [{snssai: 3}]}
    uplink: {session: 5, request_type: initial, snssai: 1}
    expect: {outcome: returned, cause: 69, code: slice_congested}

  - name: not that of the original
    config:
      policy: {congestion: [{snssai: 1}]}
    steps:
      - uplink: {session: 5, request_type: initial, snssai: 1}
        expect: {outcome: forwarded, target: smf-c, rule: 5.4.5.2.3 a1iii}
      - uplink: {session: 5, request_type: modification}
        expect: {outcome: forwarded, target: smf-c}

  - name: not for a UE without support
    ue: {supports: []}
    uplink: {session: 5, request_type: initial, snssai: 1}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, alternative_snssai: none}

  - name: the original is available again
    config:
      policy: {slices: []}
    uplink: {session: 5, request_type: initial, snssai: 1, alternative_snssai: 3}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, alternative_snssai: none}

  - name: the UE does not choose the alternative
    uplink: {session: 5, request_type: initial, snssai: 1, alternative_snssai: 2}
    expect:
      outcome: forwarded
      target: smf-c
      rule: 5.4.5.2.3 a1iii
      alternative_snssai: 3
      warnings: [alternative S-NSSAI 2]
