rule: 5.4.5.2.3 a1iii
description: A new session goes to an SMF for its slice and DNN
cases:
  - name: as the UE asks, and then on to the same SMF
    steps:
      - uplink: {session: 5, request_type: initial, snssai: 1-000002, dnn: internet}
        expect:
          outcome: forwarded
          target: smf-b
          rule: 5.4.5.2.3 a1iii
          code: smf_selected
          snssai: 1-000002
          dnn: internet
          ladn_presence: none
          told: {selection_mode: VERIFIED}
        sessions: [5]
      - uplink: {session: 5, request_type: modification}
        expect: {outcome: forwarded, target: smf-b, rule: 5.4.5.2.3 a1i}

  - name: the SMF of the lowest priority
    uplink: {session: 5, request_type: initial, snssai: 1, dnn: internet}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii}

  - name: the SMF of the UE's area
    config:
      smfs:
        - {id: far, url: "http://127.0.0.1:8001", priority: 1, tacs: [7]}
        - {id: near, url: "http://127.0.0.1:8001", priority: 2, tacs: [1]}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: forwarded, target: near, rule: 5.4.5.2.3 a1iii}

  - name: a drained SMF is passed over
    given: {drained_smfs: [smf-a]}
    uplink: {session: 5, request_type: initial}
    expect: {outcome: forwarded, target: smf-spare, rule: 5.4.5.2.3 a1iii}

  - name: an MA PDU request that the UDM knows nothing of
    uplink: {session: 5, request_type: ma, dnn: internet, path_switching: true}
    expect:
      outcome: forwarded
      target: smf-a
      rule: 5.4.5.2.3 a1iii
      told: {ma_request: true, path_switching: true}

  - name: an MA PDU request does not go by the DNN of a stored SMF
    ue: {stored_smfs: [{session: 9, dnn: internet, snssai: 1, smf: smf-spare}]}
    uplink: {session: 5, request_type: ma, dnn: internet}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii}

  - name: a reallocation indication counts only with an old PDU session ID
    ue: {sessions: [{id: 5, smf: smf-spare, snssai: 1, dnn: internet, reallocation: reuse}]}
    uplink: {session: 6, request_type: initial}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii}
    sessions: [5, 6]
