rule: 5.4.5.2.5 d1
description: The UE has no PCF
ue: {pcf: null}
uplink: {type: ue_policy}
expect: {outcome: dropped, rule: 5.4.5.2.5 d1, code: no_pcf}
