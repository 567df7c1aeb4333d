rule: 5.4.5.2.5 a2
description: SMF selection fails after a request to be reallocated
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet, reallocation: reallocate}]}
uplink: {session: 6, request_type: initial, old_session: 5, dnn: legacy}
expect: {outcome: returned, cause: 91, rule: 5.4.5.2.5 a2, code: dnn_not_supported}
sessions: [5]
