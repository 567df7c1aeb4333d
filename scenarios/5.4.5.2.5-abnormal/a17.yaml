rule: 5.4.5.2.5 a17
description: A UE with gap control sends a 5GSM request during a service gap
ue: {service_gap: 90s, supports: [service_gap_control]}
uplink: {session: 5, request_type: initial}
expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a17, code: service_gap_ignored, back_off: none}
