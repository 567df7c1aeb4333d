rule: "7.7.1"
description: A malformed optional IE counts as absent
cases:
  - name: an S-NSSAI of a reserved length
    uplink: 7e00670100062e0501c1ffff1205812203010000
    expect: {outcome: forwarded, target: smf-a, snssai: 1, warnings: [S-NSSAI]}

  - name: but a DNN whose last label claims one octet too many is read
    uplink: 7e00670100062e0501c1ffff120581250404696d73
    expect: {outcome: forwarded, target: smf-a, dnn: ims, warnings: [DNN]}
