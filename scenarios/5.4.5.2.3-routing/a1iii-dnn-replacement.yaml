rule: 5.4.5.2.3 a1iii
description: The network may select another DNN (NOTE 4)
config:
  policy: {dnn_replacement: [{from: carrier, to: ims}, {from: lost, to: legacy}, {from: "*", to: internet}]}
cases:
  - name: the first match, for a DNN that is not subscribed
    uplink: {session: 5, request_type: initial, dnn: carrier}
    expect:
      outcome: forwarded
      target: smf-a
      rule: 5.4.5.2.3 a1iii
      dnn: carrier
      selected_dnn: ims
      told: {selection_mode: NW_DNN_NOT_VERIFIED}

  - name: for a DNN that no SMF serves
    uplink: {session: 5, request_type: initial, dnn: legacy}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, dnn: legacy, selected_dnn: internet}

  - name: not for a DNN that works
    uplink: {session: 5, request_type: initial, dnn: iot}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, dnn: iot, selected_dnn: none}

  - name: only once
    uplink: {session: 5, request_type: initial, dnn: lost}
    expect: {outcome: returned, cause: 91, code: dnn_not_supported, selected_dnn: legacy}

  - name: later checks test the replacement
    config:
      policy: {congestion: [{dnn: ims}]}
    uplink: {session: 5, request_type: initial, dnn: carrier}
    expect: {outcome: returned, cause: 22, code: dnn_congested}

  - name: the PCF goes first
    given: {pcf_replaces_dnn: {to: iot}}
    uplink: {session: 5, request_type: initial, dnn: carrier}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, selected_dnn: iot, reason: [the PCF]}

  - name: unless it selects nothing
    given: {pcf_replaces_dnn: {}}
    uplink: {session: 5, request_type: initial, dnn: carrier}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, selected_dnn: ims}

  - name: the PCF may replace a DNN that works
    given: {pcf_replaces_dnn: {to: iot, snssai: 1, dnns: [ims]}}
    steps:
      - uplink: {session: 5, request_type: initial, dnn: ims}
        expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, dnn: ims, selected_dnn: iot}
      - uplink: {session: 6, request_type: initial, dnn: internet}
        expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, selected_dnn: none}
