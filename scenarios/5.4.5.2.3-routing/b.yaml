rule: 5.4.5.2.3 b
description: An SMS goes to the UE's SMSF
uplink: {type: sms}
expect: {outcome: forwarded, target: smsf-b, rule: 5.4.5.2.3 b, code: smsf_of_ue, nf: SMSF}
