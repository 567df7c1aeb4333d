rule: 5.4.5.2.3 a1vi
description: A further emergency session goes to the SMF of the first
ue: {sessions: [{id: 5, smf: smf-spare, snssai: 1, dnn: sos, emergency: true}]}
uplink: {session: 6, request_type: initial_emergency}
expect:
  outcome: forwarded
  target: smf-spare
  rule: 5.4.5.2.3 a1vi
  code: further_emergency_session
  dnn: sos
sessions: [5, 6]
