rule: 5.4.5.2.5 c2
description: An LPP or SLPP message cannot be forwarded
cases:
  - name: the Additional information leads nowhere
    uplink: {type: lpp, additional_information: ffff}
    expect: {outcome: dropped, rule: 5.4.5.2.5 c2, code: unknown_routing_information, reason: [ffff, 0b02]}

  - name: the LMF does not answer
    uplink: {type: slpp, additional_information: 0b02}
    nf_failure: no_answer
    expect: {outcome: dropped, rule: 5.4.5.2.5 c2, code: nf_no_answer}
