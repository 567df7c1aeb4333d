rule: 5.4.5.2.4 P3
description: A UE in NB-N1 mode has all its user planes, and asks for a session
ue:
  max_user_plane_sessions: 2
  sessions:
    - {id: 5, smf: smf-a, snssai: 1, dnn: internet, user_plane: true}
    - {id: 4, smf: smf-a, snssai: 1, dnn: iot}
steps:
  - uplink: {session: 6, request_type: initial}
    expect: {outcome: forwarded, target: smf-a}
  - uplink: {session: 7, request_type: initial}
    expect: {outcome: returned, cause: 92, rule: 5.4.5.2.4 P3, code: max_user_planes_reached}
