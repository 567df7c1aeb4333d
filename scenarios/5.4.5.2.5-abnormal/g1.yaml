rule: 5.4.5.2.5 g1
description: CIoT user data has no routing context
uplink: {type: ciot_user_data, session: 5, payload: aabb}
expect:
  outcome: returned
  cause: 90
  rule: 5.4.5.2.5 g1
  code: no_routing_context
  downlink: 7e0068080002aabb1205585a
