rule: 5.4.5.3.2 m3
description: The UE is not authorized for user plane positioning
ue: {upp_not_authorized: true}
uplink: {type: upp_cmi, payload: aa}
expect:
  outcome: returned
  cause: 94
  rule: 5.4.5.3.2 m3
  code: user_plane_positioning_not_authorized
  downlink: 7e00680b0001aa585e
