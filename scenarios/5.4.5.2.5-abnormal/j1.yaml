rule: 5.4.5.2.5 j1
description: UPP-CMI cannot be forwarded to the LMF named
uplink: {type: upp_cmi, additional_information: ffff}
expect: {outcome: dropped, rule: 5.4.5.2.5 j1, code: unknown_routing_information}
