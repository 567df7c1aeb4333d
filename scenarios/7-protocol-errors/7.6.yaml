rule: "7.6"
description: Unknown, misplaced and repeated IEs do not stop a message
cases:
  - name: an unknown IE is skipped
    uplink: 7e006702000209043301aa
    expect: {outcome: forwarded, target: smsf-b}

  - name: known IEs are accepted in any order
    uplink: 7e00670100062e0501c1ffff250403696d73811205
    expect: {outcome: forwarded, target: smf-a, dnn: ims}

  - name: the first of two counts
    uplink: 7e00670100062e0501c1ffff1205120981
    expect: {outcome: forwarded, target: smf-a}
    sessions: [5]
