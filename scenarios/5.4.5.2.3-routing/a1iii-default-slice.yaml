rule: 5.4.5.2.3 a1iii
description: Without an S-NSSAI, the router determines the slice
cases:
  - name: the only allowed slice
    ue: {allowed_nssai: [1-000002]}
    uplink: {session: 5, request_type: initial}
    expect:
      outcome: forwarded
      target: smf-b
      rule: 5.4.5.2.3 a1iii
      snssai: 1-000002
      dnn: video
      reason: [only slice]

  - name: the only default slice
    ue: {allowed_nssai: [1-000002, 1]}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, snssai: 1, reason: [default slice]}

  - name: of two defaults, the one that has the DNN
    ue:
      subscription:
        - {snssai: 1, default: true, dnns: [internet]}
        - {snssai: 1-000002, default: true, dnns: [video]}
    config:
      policy: {slice_preference: [1]}
    uplink: {session: 5, request_type: initial, dnn: video}
    expect: {outcome: forwarded, target: smf-b, rule: 5.4.5.2.3 a1iii, snssai: 1-000002}

  - name: of several that have it, the preferred one
    ue: {allowed_nssai: [1-000002, 2]}
    config:
      policy: {slice_preference: [3, 2, 1-000002]}
    uplink: {session: 5, request_type: initial, dnn: internet}
    expect: {outcome: forwarded, target: smf-b, rule: 5.4.5.2.3 a1iii, snssai: 2, reason: [slice_preference]}

  - name: else the first
    ue: {allowed_nssai: [2, 1-000002]}
    uplink: {session: 5, request_type: initial, dnn: internet}
    expect: {outcome: forwarded, target: smf-b, rule: 5.4.5.2.3 a1iii, snssai: 2}

  - name: a partially allowed slice, in its area
    ue: {allowed_nssai: [], partially_allowed_nssai: [{snssai: 3, tacs: [9]}, {snssai: 2, tacs: [1]}]}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: forwarded, target: smf-b, rule: 5.4.5.2.3 a1iii, snssai: 2}

  - name: not a slice outside its area of service
    config:
      policy: {slices: [{snssai: 1, service_area_tacs: [7]}]}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: forwarded, target: smf-b, rule: 5.4.5.2.3 a1iii, snssai: 1-000002}

  - name: the allowed NSSAI of the access
    ue: {allowed_nssai_non_3gpp: [2]}
    uplink: {session: 5, request_type: initial}
    access: non-3gpp
    expect: {outcome: forwarded, target: smf-b, rule: 5.4.5.2.3 a1iii, snssai: 2}
