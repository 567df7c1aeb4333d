rule: 5.4.5.2.5 a21
description: A control plane only session is to move to non-3GPP access
config:
  policy: {control_plane_only_dnns: [iot]}
ue: {supports: [control_plane_ciot]}
cases:
  - name: it stays on 3GPP access
    steps:
      - uplink: {session: 5, request_type: initial, dnn: iot}
        expect: {outcome: forwarded, told: {control_plane_only: true}}
      - uplink: {session: 5, request_type: existing}
        access: non-3gpp
        expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a21, code: control_plane_only}
      - uplink: {session: 5, request_type: existing}
        expect: {outcome: forwarded, target: smf-a}

  - name: the session of a UE without control plane CIoT has a user plane, and moves
    ue: {supports: []}
    steps:
      - uplink: {session: 5, request_type: initial, dnn: iot}
        expect: {outcome: forwarded, told: {control_plane_only: false}}
      - uplink: {session: 5, request_type: existing}
        access: non-3gpp
        expect: {outcome: forwarded, code: session_moved}

  - name: it counts against no limit of user planes
    ue: {max_user_plane_sessions: 1}
    steps:
      - uplink: {session: 5, request_type: initial, dnn: internet}
        expect: {outcome: forwarded}
      - uplink: {session: 6, request_type: initial, dnn: iot}
        expect: {outcome: forwarded}
