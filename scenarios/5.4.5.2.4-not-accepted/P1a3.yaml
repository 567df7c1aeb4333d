rule: 5.4.5.2.4 P1a3
description: A session is asked for in a congested slice; the back-off is rounded up
config:
  policy: {congestion: [{snssai: 1, back_off: 45s}]}
steps:
  - uplink: {session: 5, request_type: initial}
    expect: {outcome: returned, cause: 69, rule: 5.4.5.2.4 P1a3, code: slice_congested, back_off: 46s}
  - uplink: {session: 5, request_type: initial, snssai: 1-000002}
    expect: {outcome: forwarded, target: smf-b}
