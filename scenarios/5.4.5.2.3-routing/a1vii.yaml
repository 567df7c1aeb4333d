rule: 5.4.5.2.3 a1vii
description: A known emergency session moves to another access
ue: {sessions: [{id: 5, smf: smf-e, snssai: 1, dnn: sos, emergency: true}], allowed_nssai_non_3gpp: []}
uplink: {session: 5, request_type: existing_emergency}
access: non-3gpp
expect: {outcome: forwarded, target: smf-e, rule: 5.4.5.2.3 a1vii, code: emergency_session_moved}
