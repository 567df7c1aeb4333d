rule: 5.4.5.2.5 d2
description: A UE policy container cannot be forwarded
uplink: {type: ue_policy}
nf_failure: not_found
expect: {outcome: dropped, rule: 5.4.5.2.5 d2, code: nf_not_found}
