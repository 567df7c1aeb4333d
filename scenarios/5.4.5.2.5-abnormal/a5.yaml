rule: 5.4.5.2.5 a5
description: An initial emergency request names an emergency session
ue: {sessions: [{id: 5, smf: smf-e, snssai: 1, dnn: sos, emergency: true}]}
uplink: {session: 5, request_type: initial_emergency}
expect:
  outcome: forwarded
  target: smf-e
  rule: 5.4.5.2.5 a5
  code: emergency_request_repeated
  released: []
