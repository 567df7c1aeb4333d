rule: 5.4.5.2.5 b3
description: A satellite-barred UE sends an SMS
ue: {satellite_barred: true, service_gap: 90s, smsf: null}
uplink: {type: sms}
expect: {outcome: dropped, rule: 5.4.5.2.5 b3, code: satellite_barred}
