rule: 5.4.5.2.3 a1v
description: A first emergency session goes where the emergency configuration data says
cases:
  - name: to an SMF for the emergency DNN
    uplink: {session: 5, request_type: initial_emergency}
    expect:
      outcome: forwarded
      target: smf-e
      rule: 5.4.5.2.3 a1v
      code: emergency_session
      snssai: 1
      dnn: sos
    sessions: [5]

  - name: to the configured SMF
    config:
      policy: {emergency: {dnn: sos, snssai: 1, smf: smf-spare}}
    uplink: {session: 5, request_type: initial_emergency}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 a1v, dnn: sos}

  - name: whatever would stop another session
    ue:
      supi: null
      pei: imei-490154203237518
      emergency_registered: true
      non_allowed_area: true
      service_gap: 90s
      allowed_nssai: []
      subscription: null
      sessions: [{id: 5, smf: smf-a, snssai: 1, dnn: internet}]
    config:
      policy: {congestion: [{dnn: sos}, {snssai: 1}], max_sessions_per_ue: 1}
    uplink: {session: 6, request_type: initial_emergency}
    expect: {outcome: forwarded, target: smf-e, rule: 5.4.5.2.3 a1v}
    sessions: [5, 6]

  - name: nothing is configured
    config:
      policy: {emergency: null}
    uplink: {session: 5, request_type: initial_emergency}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.3 a1v, code: emergency_not_configured}
