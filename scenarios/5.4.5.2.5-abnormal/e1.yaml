rule: 5.4.5.2.5 e1
description: A location services message cannot be forwarded to the LMF named
steps:
  - uplink: {type: location_services, additional_information: ffff}
    expect: {outcome: dropped, rule: 5.4.5.2.5 e1, code: unknown_routing_information}
  - uplink: {type: location_services, additional_information: 0b02}
    nf_failure: refused
    expect: {outcome: dropped, rule: 5.4.5.2.5 e1, code: nf_refused}
