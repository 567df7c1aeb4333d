rule: 5.4.5.2.5 a10
description: An existing emergency session is an ordinary one
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
uplink: {session: 5, request_type: existing_emergency}
expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a10, code: not_an_emergency_session}
sessions: [5]
