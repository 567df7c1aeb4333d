rule: 5.4.5.2.3 a1iii
description: The SMF is told whether the UE is in the service area of a LADN
cases:
  - name: inside
    uplink: {session: 5, request_type: initial, dnn: campus}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, ladn_presence: in}

  - name: outside
    ue: {tac: 9}
    uplink: {session: 5, request_type: initial, dnn: campus}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, ladn_presence: out}

  - name: without a tracking area
    ue: {tac: null}
    uplink: {session: 5, request_type: initial, dnn: campus}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, ladn_presence: unknown}
