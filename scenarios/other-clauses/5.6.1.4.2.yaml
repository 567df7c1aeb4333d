rule: "5.6.1.4.2"
description: The data of a CONTROL PLANE SERVICE REQUEST follows bullets b, g and h
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
cases:
  - name: user data in the small container, with release assistance
    uplink: 7e004f106f030daabb
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 h, told: {release_assistance: no_further_data}}

  - name: user data without a routing context
    uplink: 7e004f106f0306aabb
    expect: {outcome: returned, cause: 90, code: no_routing_context, downlink: 7e0068080002aabb1206585a}

  - name: an SMS in the small container
    uplink: 7e004f106f03200904
    expect: {outcome: forwarded, target: smsf-b, rule: 5.4.5.2.3 b}

  - name: location data in the small container
    uplink: 7e004f106f0648020b0299aa
    expect: {outcome: forwarded, target: lmf-b, rule: 5.4.5.2.3 g2, told: {release_assistance: no_further_data}}

  - name: user data in the payload container
    uplink: 7e004f10887b0002aabb1205
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 h}

  - name: no data, no result
    uplink: 7e004f10
    expect: []

  - name: a protocol error gets a SERVICE REJECT
    uplink: 7e004f10887b0002aabb
    expect: {outcome: status, cause: 100, downlink: 7e004d64}
