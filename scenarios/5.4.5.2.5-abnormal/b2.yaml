rule: 5.4.5.2.5 b2
description: An SMS cannot be forwarded
cases:
  - name: the SMSF is not known
    ue: {smsf: smsf-gone}
    uplink: {type: sms}
    expect: {outcome: dropped, rule: 5.4.5.2.5 b2, code: nf_unknown, reason: [smsf-gone, smsf-a]}

  - name: it cannot be reached
    uplink: {type: sms}
    nf_failure: unreachable
    expect: {outcome: dropped, rule: 5.4.5.2.5 b2, code: nf_unreachable}
