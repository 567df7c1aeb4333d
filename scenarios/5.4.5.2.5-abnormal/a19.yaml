rule: 5.4.5.2.5 a19
description: The slice of an MA PDU request is allowed on neither access
steps:
  - uplink: {session: 5, request_type: ma, snssai: 2}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a19, code: slice_not_allowed}
  - uplink: {session: 5, request_type: ma, snssai: 1-000002}
    access: non-3gpp
    expect: {outcome: forwarded, target: smf-b}
