rule: 5.4.5.2.3 i
description: A service-level-AA container goes to the UAS-NF of the UAV ID
ue: {uav_id: FI-1234}
cases:
  - name: the ID in the container, by the longest prefix
    uplink: {type: service_level_aa, uav_id: FI-POL-7}
    expect: {outcome: forwarded, target: uas-police, rule: 5.4.5.2.3 i, code: uas_nf_of_uav, nf: UAS-NF}

  - name: the ID in the UE's context
    uplink: {type: service_level_aa}
    expect: {outcome: forwarded, target: uas-fi, rule: 5.4.5.2.3 i}

  - name: a UAS-NF without prefixes takes the rest
    config:
      uas_nfs:
        - {id: uas-any, url: "http://127.0.0.1:8001"}
        - {id: uas-fi, url: "http://127.0.0.1:8001", uav_id_prefixes: [FI-]}
    steps:
      - uplink: {type: service_level_aa, uav_id: SE-1}
        expect: {outcome: forwarded, target: uas-any, rule: 5.4.5.2.3 i}
      - uplink: {type: service_level_aa}
        expect: {outcome: forwarded, target: uas-fi, rule: 5.4.5.2.3 i}

  - name: no UAS-NF takes the ID
    uplink: {type: service_level_aa, uav_id: SE-1}
    expect: {outcome: dropped, rule: 5.4.5.2.3 i, code: no_uas_nf, reason: [SE-1, FI-]}

  - name: there is no ID
    ue: {uav_id: null}
    uplink: {type: service_level_aa}
    expect: {outcome: dropped, rule: 5.4.5.2.3 i, code: no_uav_id}

  - name: the UE has no GPSI
    ue: {gpsi: null}
    uplink: {type: service_level_aa}
    expect: {outcome: dropped, rule: 5.4.5.2.3 i, code: no_gpsi}
