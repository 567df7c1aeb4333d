rule: 5.4.5.2.4 P1a2
description: A session is asked for on a congested pair of slice and DNN
config:
  policy: {congestion: [{dnn: internet, snssai: 1, back_off: 1h}]}
steps:
  - uplink: {session: 5, request_type: initial}
    expect: {outcome: returned, cause: 67, rule: 5.4.5.2.4 P1a2, code: slice_and_dnn_congested, back_off: 1h}
  - uplink: {session: 5, request_type: initial, snssai: 1-000002, dnn: internet}
    expect: {outcome: forwarded, target: smf-b}
  - uplink: {session: 6, request_type: initial, dnn: ims}
    expect: {outcome: forwarded, target: smf-a}
