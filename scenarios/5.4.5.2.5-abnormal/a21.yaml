rule: 5.4.5.2.5 a21
description: A control plane only session is to move to non-3GPP access
ue: {sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet, control_plane_only: true}]}
steps:
  - uplink: {session: 5, request_type: existing}
    access: non-3gpp
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a21, code: control_plane_only}
  - uplink: {session: 5, request_type: existing}
    expect: {outcome: forwarded, target: smf-a}
