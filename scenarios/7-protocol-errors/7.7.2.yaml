rule: "7.7.2"
description: N1 SM or CIoT user data comes without a PDU session ID
steps:
  - uplink: {type: n1_sm, request_type: initial}
    expect: {outcome: status, cause: 100, rule: "7.7.2", code: conditional_ie_error, downlink: 7e006464}
  - uplink: {type: ciot_user_data}
    expect: {outcome: status, cause: 100, rule: "7.7.2", code: conditional_ie_error}
