rule: 5.4.5.2.5 g2
description: CIoT user data cannot be forwarded
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
uplink: {type: ciot_user_data, session: 5}
nf_failure: refused
expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 g2, code: smf_refused}
