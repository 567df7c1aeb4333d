rule: 5.4.5.2.3 k
description: Each entry of multiple payloads is routed by itself
cases:
  - name: a failure leaves the others alone
    uplink:
      entries:
        - {session: 5, request_type: initial, dnn: nope}
        - {type: sms}
        - {session: 6, request_type: initial, dnn: ims}
    expect:
      - {outcome: returned, cause: 91, downlink: 7e00680100062e0501c1ffff1205585b}
      - {outcome: forwarded, target: smsf-b}
      - {outcome: forwarded, target: smf-a}
    sessions: [6]

  - name: each sees the changes of those before
    config:
      policy: {max_sessions_per_ue: 1}
    uplink: {entries: [{session: 5, request_type: initial}, {session: 6, request_type: initial}]}
    expect:
      - {outcome: forwarded, target: smf-a}
      - {outcome: returned, cause: 65}
    sessions: [5]

  - name: a broken entry
    uplink: 7e00670f0009020003020904000502
    expect:
      - {outcome: forwarded, target: smsf-b}
      - {outcome: status, cause: 96}
