rule: 5.4.5.2.4 P5
description: A UE without gap control sends CIoT user data during a service gap
ue: {service_gap: 90s, sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]}
uplink: {type: ciot_user_data, session: 5}
expect: {outcome: returned, cause: 22, rule: 5.4.5.2.4 P5, code: service_gap, back_off: 90s}
