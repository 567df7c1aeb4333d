rule: 5.4.5.2.5 a11
description: An existing session is an emergency session
ue: {sessions: [{id: 5, smf: smf-e, snssai: 1, dnn: sos, emergency: true}], allowed_nssai_non_3gpp: []}
uplink: {session: 5, request_type: existing}
access: non-3gpp
expect: {outcome: forwarded, target: smf-e, rule: 5.4.5.2.5 a11, code: existing_session_is_emergency}
