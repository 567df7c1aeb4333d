rule: 5.4.5.2.5 a3
description: An existing session is known neither to the router nor to the UDM
cases:
  - name: nothing is stored
    uplink: {session: 5, request_type: existing, dnn: internet}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a3, code: no_stored_smf}

  - name: the stored SMF is in a third PLMN
    ue: {stored_smfs: [{session: 5, dnn: internet, snssai: 1, smf: smf-a, plmn: {mcc: "999", mnc: "70"}}]}
    uplink: {session: 5, request_type: existing}
    expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a3, code: no_stored_smf, hints: ["999"]}

  - name: the UDM cannot be asked; an MA PDU request goes on as a new session
    ue: {stored_smfs: null}
    given: {udm_down: true}
    steps:
      - uplink: {session: 5, request_type: existing}
        expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a3, code: stored_smfs_unavailable}
      - uplink: {session: 5, request_type: ma}
        expect: {outcome: forwarded, target: smf-a}
