rule: 5.4.5.2.5 a24
description: MA PDU session information is withheld for a modification on a LADN
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}, {id: 6, smf: smf-a, snssai: 1, dnn: campus}]}
steps:
  - uplink: {session: 6, request_type: modification, ma_upgrade: true}
    expect: {outcome: forwarded, target: smf-a, told: {ma_upgrade: false}}
  - uplink: {session: 5, request_type: modification, ma_upgrade: true}
    expect: {outcome: forwarded, target: smf-a, told: {ma_upgrade: true}}
