rule: 5.4.5.2.3 c1
description: An SLPP message goes to the LMF that its Additional information names
uplink: {type: slpp, additional_information: 0b02}
expect: {outcome: forwarded, target: lmf-b, rule: 5.4.5.2.3 c1, code: lmf_by_routing_id}
