rule: 5.4.5.2.3 a1viii
description: An emergency session from elsewhere goes to the stored emergency SMF
cases:
  - name: in the current PLMN
    ue: {stored_smfs: [{emergency: true, smf: smf-spare}]}
    uplink: {session: 5, request_type: existing_emergency}
    expect:
      outcome: forwarded
      target: smf-spare
      rule: 5.4.5.2.3 a1viii
      code: stored_emergency_smf
      dnn: sos
    sessions: [5]

  - name: not in the home PLMN
    ue:
      home_plmn: {mcc: "999", mnc: "70"}
      stored_smfs: [{emergency: true, smf: smf-spare, plmn: {mcc: "999", mnc: "70"}}]
    uplink: {session: 5, request_type: existing_emergency}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.3 a1viii, code: no_stored_smf}
