rule: 5.4.5.2.3 d
description: A SOR acknowledgement goes to the UDM
cases:
  - name: the first UDM
    uplink: {type: sor}
    expect: {outcome: forwarded, target: udm-a, rule: 5.4.5.2.3 d, code: udm_acknowledgement, nf: UDM}

  - name: there is none
    config: {udms: null}
    uplink: {type: sor}
    expect: {outcome: dropped, rule: 5.4.5.2.3 d, code: nf_unknown}

  - name: it refuses
    uplink: {type: sor}
    nf_failure: refused
    expect: {outcome: dropped, rule: 5.4.5.2.3 d, code: nf_refused}
