rule: 5.4.5.2.3 a1iii
description: An onboarding UE gets the onboarding configuration data (A1)
ue: {onboarding: true, allowed_nssai: [], subscription: []}
cases:
  - name: an SMF for its DNN and slice, whatever the UE asks for
    config:
      policy: {onboarding: {dnn: onboard, snssai: 1}}
    uplink: {session: 5, request_type: initial, snssai: 9, dnn: internet}
    expect:
      outcome: forwarded
      target: smf-e
      rule: 5.4.5.2.3 a1iii
      code: onboarding_session
      snssai: 1
      dnn: onboard
      told: {onboarding: true}

  - name: its SMF, with its DNN and slice
    config:
      policy: {onboarding: {dnn: onboard, snssai: 1, smf: smf-spare}}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 a1iii, snssai: 1, dnn: onboard}

  - name: congestion control still holds
    config:
      policy: {onboarding: {dnn: onboard, snssai: 1}, congestion: [{dnn: onboard}]}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: returned, cause: 22, code: dnn_congested}

  - name: nothing is configured
    uplink: {session: 5, request_type: initial}
    expect: {outcome: returned, cause: 90, code: onboarding_not_configured, rule: 5.4.5.2.5 a1}
