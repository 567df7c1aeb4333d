rule: "7.3.2"
description: The PDU session ID is unassigned or reserved
ue: {satellite_barred: true}
steps:
  - uplink: {session: 0, request_type: initial}
    expect: {outcome: returned, cause: 90, rule: "7.3.2", code: invalid_pdu_session_id}
  - uplink: {session: 16, request_type: initial}
    expect: {outcome: returned, cause: 90, rule: "7.3.2", code: invalid_pdu_session_id}
  - uplink: {type: ciot_user_data, session: 0}
    expect: {outcome: returned, cause: 90, rule: "7.3.2", code: invalid_pdu_session_id}
