rule: 5.4.5.2.5 a7
description: There is no context, and no request for one
steps:
  - uplink: {session: 5, request_type: modification}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a7, code: no_routing_context}
  - uplink: {session: 5}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a7, code: no_routing_context}
