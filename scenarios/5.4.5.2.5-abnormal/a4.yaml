rule: 5.4.5.2.5 a4
description: The old session's SMF has given no reallocation indication
ue: {sessions: [{id: 5, smf: smf-spare, snssai: 1, dnn: internet}]}
steps:
  - uplink: {session: 6, request_type: initial, old_session: 5, dnn: nope}
    expect: {outcome: returned, cause: 91, rule: 5.4.5.2.5 a4, code: dnn_not_subscribed}
  - uplink: {session: 6, request_type: initial, old_session: 5}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.5 a4, code: smf_selected, told: {old_session: 5}}
