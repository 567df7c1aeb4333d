rule: 5.4.5.2.4 P1a1
description: A session is asked for on a congested DNN
config:
  policy:
    congestion: [{snssai: 1, back_off: 1h}, {dnn: iot, snssai: 1, back_off: 10m}, {dnn: IoT, back_off: 5m}]
cases:
  - name: the DNN goes before the pair and the slice
    uplink: {session: 5, request_type: initial, dnn: iot}
    expect:
      outcome: returned
      cause: 22
      rule: 5.4.5.2.4 P1a1
      code: dnn_congested
      back_off: 5m
      dnn: iot
      downlink: 7e00680100062e0501c1ffff120558163701a5
    sessions: []

  - name: the DNN of an existing session
    ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: iot}]}
    uplink: {session: 5, request_type: existing}
    access: non-3gpp
    expect: {outcome: returned, cause: 22, rule: 5.4.5.2.4 P1a1, code: dnn_congested}
    sessions: [5]

  - name: the DNN that the router determines, with the policy's back-off
    config:
      policy: {congestion: [{dnn: internet}], back_off: 2m}
    uplink: {session: 5, request_type: ma}
    expect: {outcome: returned, cause: 22, rule: 5.4.5.2.4 P1a1, code: dnn_congested, back_off: 2m}

  - name: a high priority UE is exempt
    ue: {high_priority: true}
    uplink: {session: 5, request_type: initial, dnn: iot}
    expect: {outcome: forwarded, target: smf-a}

  - name: an overloaded router counts every DNN, and spares emergencies
    given: {overload: true}
    steps:
      - uplink: {session: 5, request_type: initial, dnn: ims}
        expect: {outcome: returned, cause: 22, rule: 5.4.5.2.4 P1a1, code: overloaded}
      - uplink: {session: 6, request_type: initial_emergency}
        expect: {outcome: forwarded, target: smf-e}
