rule: 5.4.5.2.5 a1
description: SMF selection fails for a new session
cases:
  - name: the DNN is subscribed in another slice
    uplink: {session: 5, request_type: initial, dnn: video}
    expect:
      outcome: returned
      cause: 91
      rule: 5.4.5.2.5 a1
      code: dnn_not_subscribed
      back_off: none
      reason: [video, internet]
      hints: [subscribed in slice 1-000002, named no slice]
    sessions: []

  - name: the DNN is one letter off
    uplink: {session: 5, request_type: initial, snssai: 1, dnn: intenret}
    expect:
      outcome: returned
      cause: 91
      rule: 5.4.5.2.5 a1
      code: dnn_not_subscribed
      hints: ['one letter off the subscribed "internet"']

  - name: the subscription has the slice under another SD
    ue: {allowed_nssai: [1-000010], subscription: [{snssai: 1-00000a, dnns: [internet]}]}
    uplink: {session: 5, request_type: initial, dnn: internet}
    expect:
      outcome: returned
      cause: 91
      rule: 5.4.5.2.5 a1
      code: dnn_not_subscribed
      hints: [meant as decimal]

  - name: not subscribed goes before congested
    config:
      policy: {congestion: [{dnn: guest}]}
    uplink: {session: 5, request_type: initial, dnn: guest}
    expect: {outcome: returned, cause: 91, rule: 5.4.5.2.5 a1, code: dnn_not_subscribed}

  - name: no SMF serves the DNN
    uplink: {session: 5, request_type: initial, dnn: legacy}
    expect:
      outcome: returned
      cause: 91
      rule: 5.4.5.2.5 a1
      code: dnn_not_supported
      reason: [legacy, internet]

  - name: an SMF serves it in another slice, or nearly has its name
    config:
      smfs:
        - {id: smf-a, url: "http://127.0.0.1:8001", slices: [{snssai: 1-000001, dnns: [ims]}, {snssai: 1, dnns: [imss]}]}
    uplink: {session: 5, request_type: initial, dnn: ims}
    expect:
      outcome: returned
      cause: 91
      rule: 5.4.5.2.5 a1
      code: dnn_not_supported
      hints: [smf-a serves it in slice 1-000001, SD missing, '"imss"']

  - name: no SMF serves it in this tracking area
    config: {smfs: [{id: far, url: "http://127.0.0.1:8001", tacs: [7, 8]}]}
    uplink: {session: 5, request_type: initial}
    expect:
      outcome: returned
      cause: 90
      rule: 5.4.5.2.5 a1
      code: no_smf_in_area
      hints: ["far serves it in TACs 7, 8"]

  - name: every SMF for it is drained
    given: {drained_smfs: [smf-a, smf-spare]}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a1, code: smfs_drained}

  - name: discovery has failed, so an SMF may yet serve it
    given: {nrf_down: true}
    steps:
      - uplink: {session: 5, request_type: initial, dnn: legacy}
        expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a1, code: smf_discovery_failed}
      - uplink: {session: 5, request_type: initial}
        expect: {outcome: forwarded, target: smf-a}

  - name: no SMF can be reached
    uplink: {session: 5, request_type: initial}
    nf_failure: unreachable
    expect:
      outcome: returned
      cause: 90
      rule: 5.4.5.2.5 a1
      code: smf_unreachable
      reason: [smf-a, smf-spare]
    sessions: []

  - name: there is no slice to use
    ue: {allowed_nssai: [1]}
    config:
      policy: {slices: [{snssai: 1, service_area_tacs: [7]}]}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a1, code: no_slice}

  - name: there is no DNN to use
    ue: {subscription: [{snssai: 1, default: true, dnns: [internet]}]}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a1, code: no_dnn}

  - name: the subscription cannot be had; congestion still goes first
    ue: {subscription: null}
    config:
      policy: {congestion: [{dnn: iot}]}
    given: {udm_down: true}
    steps:
      - uplink: {session: 5, request_type: initial, snssai: 1, dnn: internet}
        expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a1, code: subscription_unavailable}
      - uplink: {session: 5, request_type: initial, dnn: iot}
        expect: {outcome: returned, cause: 22, code: dnn_congested}
