rule: 5.4.5.2.4 P9
description: The UE is not allowed UAS services
ue: {uas_not_allowed: true}
cases:
  - name: a DNN for them
    steps:
      - uplink: {session: 5, request_type: initial, dnn: drones}
        expect: {outcome: returned, cause: 79, rule: 5.4.5.2.4 P9, code: uas_not_allowed}
      - uplink: {session: 5, request_type: initial, dnn: internet}
        expect: {outcome: forwarded, target: smf-a}

  - name: a slice for them
    config:
      policy: {uas_snssais: [1-000002]}
    uplink: {session: 5, request_type: initial, snssai: 1-000002}
    expect: {outcome: returned, cause: 79, rule: 5.4.5.2.4 P9, code: uas_not_allowed}
