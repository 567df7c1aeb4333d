rule: 5.4.5.2.3 a1iii
description: A roaming UE's subscription is read under the mapped S-NSSAI
ue:
  home_plmn: {mcc: "999", mnc: "70"}
  allowed_nssai: [1]
  subscription: [{snssai: 7, default: true, dnns: [ims], default_dnn: ims}]
cases:
  - name: mapped by the UE
    uplink: {session: 5, request_type: initial, snssai: 1, mapped_snssai: 7}
    expect:
      outcome: forwarded
      target: smf-a
      rule: 5.4.5.2.3 a1iii
      snssai: 1
      dnn: ims
      told: {mapped_snssai: 7}

  - name: mapped by the allowed NSSAI
    ue: {allowed_nssai: [2, {snssai: 1, mapped: 7}]}
    steps:
      - uplink: {session: 5, request_type: initial}
        expect:
          outcome: forwarded
          target: smf-a
          rule: 5.4.5.2.3 a1iii
          snssai: 1
          dnn: ims
          told: {mapped_snssai: 7}
      - uplink: {session: 6, request_type: initial, snssai: 1, mapped_snssai: 8}
        expect:
          outcome: forwarded
          target: smf-a
          rule: 5.4.5.2.3 a1iii
          warnings: [mapped S-NSSAI 8]
          told: {mapped_snssai: 7}

  - name: at home the UE's mapping is ignored
    ue: {home_plmn: null}
    uplink: {session: 5, request_type: initial, snssai: 1, mapped_snssai: 7, dnn: ims}
    expect: {outcome: returned, cause: 91, code: dnn_not_subscribed, warnings: [mapped S-NSSAI 7, home_plmn]}
