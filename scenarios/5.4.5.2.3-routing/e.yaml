rule: 5.4.5.2.3 e
description: A UE policy container goes to the PCF
cases:
  - name: the UE's
    uplink: {type: ue_policy}
    expect: {outcome: forwarded, target: pcf-b, rule: 5.4.5.2.3 e, code: pcf_of_ue, nf: PCF}

  - name: one that has subscribed
    ue: {pcf: null}
    given: {subscriptions: [{class: UPDP, nf: pcf-a}]}
    uplink: {type: ue_policy}
    expect: {outcome: forwarded, target: pcf-a, rule: 5.4.5.2.3 e, code: pcf_of_ue}
