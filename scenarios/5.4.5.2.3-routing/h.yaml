rule: 5.4.5.2.3 h
description: CIoT user data goes to the SMF of its session
ue: {sessions: [{id: 5, smf: smf-spare, snssai: 1, dnn: internet}]}
cases:
  - name: no more data is expected (2 i)
    uplink: {type: ciot_user_data, session: 5, release_assistance: no_further_data}
    expect:
      outcome: forwarded
      target: smf-spare
      rule: 5.4.5.2.3 h
      code: user_data
      told: {release_assistance: no_further_data}

  - name: one downlink is expected (2 ii)
    uplink: {type: ciot_user_data, session: 5, release_assistance: single_downlink}
    expect:
      outcome: forwarded
      target: smf-spare
      rule: 5.4.5.2.3 h
      told: {release_assistance: single_downlink}

  - name: congestion control spares it
    config:
      policy: {congestion: [{dnn: internet}]}
    uplink: {type: ciot_user_data, session: 5}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 h, told: {release_assistance: none}}
