rule: 5.4.5.2.3 a1iii
description: A mapped S-NSSAI that is to be replaced gets its alternative
ue:
  home_plmn: {mcc: "999", mnc: "70"}
  supports: [slice_replacement]
  allowed_nssai: [{snssai: 1, mapped: 7}, {snssai: 3, mapped: 8}]
  subscription: [{snssai: 7, default: true, dnns: [internet], default_dnn: internet}]
config:
  policy: {mapped_slice_replacement: [{from: 7, to: 8}]}
cases:
  - name: in the slice that maps to the alternative
    uplink: {session: 5, request_type: initial, snssai: 1}
    expect: {outcome: forwarded, target: smf-c, rule: 5.4.5.2.3 a1iii, snssai: 1, alternative_snssai: 3, told: {mapped_snssai: 7}}

  - name: in the same slice, if none does
    ue: {allowed_nssai: [{snssai: 1, mapped: 7}]}
    uplink: {session: 5, request_type: initial, snssai: 1}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, alternative_snssai: 1}

  - name: not for a UE without support
    ue: {supports: []}
    uplink: {session: 5, request_type: initial, snssai: 1}
    expect: {outcome: forwarded, target: smf-a, rule: 5.4.5.2.3 a1iii, alternative_snssai: none}
