rule: 5.4.5.2.5 b1
description: The UE has no SMSF
ue: {smsf: null}
uplink: {type: sms}
expect: {outcome: dropped, rule: 5.4.5.2.5 b1, code: no_smsf}
