rule: 5.4.5.2.5 a8
description: Forwarding to the SMF fails
ue:
  sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]
  stored_smfs: [{session: 7, dnn: internet, snssai: 1, smf: smf-gone}]
cases:
  - name: it cannot be reached
    uplink: {session: 5, request_type: modification}
    nf_failure: unreachable
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a8, code: smf_unreachable}
    sessions: [5]

  - name: it does not answer
    uplink: {session: 5, request_type: modification}
    nf_failure: no_answer
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a8, code: smf_no_answer}
    sessions: [5]

  - name: it has lost the session
    uplink: {session: 5, request_type: modification}
    nf_failure: not_found
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a8, code: smf_not_found}
    sessions: []

  - name: it refuses, without a 5GSM message for the UE
    uplink: {session: 5, request_type: initial}
    nf_failure: refused
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a8, code: smf_refused, released: [5]}
    sessions: []

  - name: it is not known
    uplink: {session: 7, request_type: existing}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a8, code: smf_unknown, reason: [smf-gone]}
