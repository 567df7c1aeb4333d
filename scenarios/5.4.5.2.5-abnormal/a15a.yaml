rule: 5.4.5.2.5 a15a
description: A satellite-barred UE asks for a new session
ue: {satellite_barred: true, high_priority: true, sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
steps:
  - uplink: {session: 6, request_type: initial}
    expect: {outcome: returned, cause: 78, rule: 5.4.5.2.5 a15a, code: plmn_not_allowed_at_location}
  - uplink: {session: 6, request_type: initial_emergency}
    expect: {outcome: returned, cause: 78, rule: 5.4.5.2.5 a15a, code: plmn_not_allowed_at_location}
  - uplink: {session: 5, request_type: modification}
    expect: {outcome: forwarded, target: smf-a}
