rule: 5.4.5.2.5 a18
description: A message without a request type passes congestion control
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
cases:
  - name: the SMF is told of the DNN's (i)
    config:
      policy: {congestion: [{dnn: internet}]}
    uplink: {session: 5}
    expect:
      outcome: forwarded
      target: smf-a
      rule: 5.4.5.2.5 a18
      code: exempt_from_congestion
      told: {exemption: dnn}

  - name: of the pair's and the slice's (ii, iii)
    config:
      policy: {congestion: [{dnn: internet, snssai: 1}, {snssai: 1}]}
    uplink: {session: 5}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.5 a18, told: {exemption: pair+snssai}}

  - name: but not for a high priority UE
    ue: {high_priority: true}
    config:
      policy: {congestion: [{dnn: internet}]}
    uplink: {session: 5}
    expect: {outcome: forwarded, target: smf-a, code: known_session, told: {exemption: none}}
