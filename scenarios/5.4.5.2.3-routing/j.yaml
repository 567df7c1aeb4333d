rule: 5.4.5.2.3 j
description: UPP-CMI goes to the LMF for user plane positioning
cases:
  - name: the one named
    uplink: {type: upp_cmi, additional_information: 0b02}
    expect: {outcome: forwarded, target: lmf-b, rule: 5.4.5.2.3 j, code: lmf_by_routing_id}

  - name: else the first
    uplink: {type: upp_cmi}
    expect: {outcome: forwarded, target: lmf-a, rule: 5.4.5.2.3 j, code: first_lmf}
