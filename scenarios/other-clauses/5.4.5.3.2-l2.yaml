rule: 5.4.5.3.2 l2
description: CIoT user data meets congestion control that asks for it
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
cases:
  - name: of the DNN
    config:
      policy: {congestion: [{dnn: internet, user_data: true, back_off: 2m}]}
    uplink: {type: ciot_user_data, session: 5}
    expect: {outcome: returned, cause: 22, rule: 5.4.5.3.2 l2, code: dnn_congested, back_off: 2m}

  - name: of the DNN in the slice
    config:
      policy: {congestion: [{dnn: internet}, {dnn: internet, snssai: 1, user_data: true}]}
    uplink: {type: ciot_user_data, session: 5}
    expect: {outcome: returned, cause: 67, rule: 5.4.5.3.2 l2, code: slice_and_dnn_congested}

  - name: of the slice
    config:
      policy: {congestion: [{snssai: 1, user_data: true}]}
    uplink: {type: ciot_user_data, session: 5}
    expect: {outcome: returned, cause: 69, rule: 5.4.5.3.2 l2, code: slice_congested}

  - name: not of a high priority UE
    ue: {high_priority: true}
    config:
      policy: {congestion: [{snssai: 1, user_data: true}]}
    uplink: {type: ciot_user_data, session: 5}
    expect: {outcome: forwarded, target: smf-a}
