rule: 5.4.5.2.3 c
description: An LPP message goes to the LMF that its Additional information names
cases:
  - name: by a routing ID
    uplink: {type: lpp, additional_information: 0b02}
    expect: {outcome: forwarded, target: lmf-b, rule: 5.4.5.2.3 c, code: lmf_by_routing_id, nf: LMF}

  - name: by the correlation ID of a downlink, here the text "c1"
    given: {correlations: [{id: c1, lmf: lmf-b}]}
    uplink: {type: lpp, additional_information: "6331"}
    expect: {outcome: forwarded, target: lmf-b, rule: 5.4.5.2.3 c, code: lmf_by_correlation}

  - name: to the lone subscriber, if the downlink named no LMF
    given: {correlations: [{id: c1}], subscriptions: [{class: LPP, nf: lmf-b}]}
    uplink: {type: lpp, additional_information: "6331"}
    expect: {outcome: forwarded, target: lmf-b, rule: 5.4.5.2.3 c, code: lmf_by_correlation}

  - name: not to the subscription of another LMF
    given: {correlations: [{id: c1, lmf: lmf-a}], subscriptions: [{class: LPP, nf: lmf-b}]}
    uplink: {type: lpp, additional_information: "6331"}
    expect: {outcome: forwarded, target: lmf-a, rule: 5.4.5.2.3 c, code: lmf_by_correlation}
