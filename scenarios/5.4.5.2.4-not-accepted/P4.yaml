rule: 5.4.5.2.4 P4
description: The UE is outside the slice's area of service
config:
  policy: {slices: [{snssai: 1, service_area_tacs: [7]}]}
cases:
  - name: without location validity support
    uplink: {session: 5, request_type: initial, snssai: 1}
    expect:
      outcome: returned
      cause: 69
      rule: 5.4.5.2.4 P4
      code: outside_slice_service_area
      back_off: 1m
      reason: [TAC 1, "TACs: 7"]

  - name: with it, the rule does not apply
    ue: {supports: [location_validity]}
    uplink: {session: 5, request_type: initial, snssai: 1}
    expect: {outcome: forwarded, target: smf-a}

  - name: nor inside the area
    ue: {tac: 7}
    uplink: {session: 5, request_type: initial, snssai: 1}
    expect: {outcome: forwarded, target: smf-a}
