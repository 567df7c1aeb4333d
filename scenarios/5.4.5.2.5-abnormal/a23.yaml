rule: 5.4.5.2.5 a23
description: MA PDU session information is withheld for a new session on a LADN
steps:
  - uplink: {session: 5, request_type: initial, dnn: campus, ma_upgrade: true}
    expect: {outcome: forwarded, target: smf-a, told: {ma_upgrade: false}}
  - uplink: {session: 6, request_type: initial, dnn: internet, ma_upgrade: true}
    expect: {outcome: forwarded, target: smf-a, told: {ma_upgrade: true}}
