rule: 5.4.5.2.3 a1iii
description: The DNN is the UE's, the subscription's default, or the local one
cases:
  - name: the subscription's default
    uplink: {session: 5, request_type: initial, snssai: 1}
    expect:
      outcome: forwarded
      target: smf-a
      rule: 5.4.5.2.3 a1iii
      dnn: internet
      told: {selection_mode: VERIFIED}

  - name: the local DNN need not be subscribed
    ue: {subscription: [{snssai: 1, default: true, dnns: [ims]}]}
    config:
      policy: {default_dnn: guest}
    uplink: {session: 5, request_type: initial}
    expect:
      outcome: forwarded
      target: smf-a
      rule: 5.4.5.2.3 a1iii
      dnn: guest
      told: {selection_mode: NW_DNN_NOT_VERIFIED}

  - name: case and operator identifier do not count
    uplink: {session: 5, request_type: initial, dnn: IMS.mnc001.mcc001.gprs}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, dnn: ims}

  - name: the wildcard subscribes every DNN, but is none itself
    ue: {subscription: [{snssai: 1, default: true, dnns: ["*"]}]}
    steps:
      - uplink: {session: 5, request_type: initial, dnn: guest}
        expect:
          outcome: forwarded
          target: smf-a
          rule: 5.4.5.2.3 a1iii
          dnn: guest
          told: {selection_mode: UE_DNN_NOT_VERIFIED}
      - uplink: {session: 6, request_type: initial, dnn: "*"}
        expect: {outcome: returned, cause: 91, code: dnn_not_subscribed}
