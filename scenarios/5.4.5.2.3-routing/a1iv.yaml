rule: 5.4.5.2.3 a1iv
description: A session from elsewhere goes to the SMF that the UDM has stored
cases:
  - name: by PDU session ID before DNN, with the stored slice and DNN
    ue:
      stored_smfs:
        - {session: 9, dnn: ims, snssai: 1, smf: smf-a}
        - {session: 5, dnn: ims, snssai: 1, smf: smf-spare}
    uplink: {session: 5, request_type: existing, dnn: ims}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 a1iv, code: stored_smf, snssai: 1, dnn: ims}
    sessions: [5]

  - name: by DNN
    ue: {stored_smfs: [{session: 9, dnn: internet, snssai: 1, smf: smf-spare}]}
    uplink: {session: 5, request_type: existing, dnn: internet}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 a1iv, code: stored_smf}

  - name: an MA PDU request
    ue: {stored_smfs: [{session: 5, dnn: internet, snssai: 1, smf: smf-spare}]}
    uplink: {session: 5, request_type: ma}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 a1iv, code: stored_smf, dnn: internet}

  - name: in the home PLMN
    ue:
      home_plmn: {mcc: "999", mnc: "70"}
      stored_smfs: [{session: 5, dnn: internet, snssai: 1, smf: smf-spare, plmn: {mcc: "999", mnc: "70"}}]
    uplink: {session: 5, request_type: existing}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 a1iv}

  - name: the subscription is not checked again
    ue: {subscription: [], stored_smfs: [{session: 5, dnn: guest, snssai: 1, smf: smf-a}]}
    uplink: {session: 5, request_type: existing}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iv, dnn: guest}
