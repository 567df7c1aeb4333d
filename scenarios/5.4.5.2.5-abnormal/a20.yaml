rule: 5.4.5.2.5 a20
description: The UE is registered for emergency services
ue: {emergency_registered: true}
steps:
  - uplink: {session: 5, request_type: initial}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a20, code: emergency_registered}
  - uplink: {session: 5, request_type: ma}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a20, code: emergency_registered}
