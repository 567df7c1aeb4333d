rule: 5.4.5.2.3 g1
description: A location services message without Additional information goes to the first LMF
cases:
  - name: also in a service gap
    ue: {service_gap: 90s}
    uplink: {type: location_services}
    expect: {outcome: forwarded, target: lmf-a, rule: 5.4.5.2.3 g1, code: first_lmf}

  - name: there is none
    config: {lmfs: null}
    uplink: {type: location_services}
    expect: {outcome: dropped, rule: 5.4.5.2.3 g1, code: nf_unknown}
