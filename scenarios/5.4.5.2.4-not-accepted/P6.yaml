rule: 5.4.5.2.4 P6
description: A UE in NB-N1 mode has all its user planes, and brings an existing session
ue:
  max_user_plane_sessions: 1
  sessions:
    - {id: 5, smf: smf-a, snssai: 1, dnn: internet}
    - {id: 4, smf: smf-a, snssai: 1, dnn: iot, user_plane: true}
uplink: {session: 5, request_type: existing}
expect: {outcome: returned, cause: 92, rule: 5.4.5.2.4 P6, code: max_user_planes_reached}
