rule: 5.4.5.2.5 c1
description: An LPP or SLPP message has no Additional information
steps:
  - uplink: {type: lpp}
    expect: {outcome: dropped, rule: 5.4.5.2.5 c1, code: no_routing_information}
  - uplink: {type: slpp}
    expect: {outcome: dropped, rule: 5.4.5.2.5 c1, code: no_routing_information}
