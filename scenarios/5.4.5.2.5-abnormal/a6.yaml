rule: 5.4.5.2.5 a6
description: An initial emergency request has a slice or a DNN
cases:
  - name: the configured ones are used
    uplink: {session: 5, request_type: initial_emergency, snssai: 9, dnn: internet}
    expect: {outcome: forwarded, target: smf-e, snssai: 1, dnn: sos}

  - name: what is not configured is not sent
    config:
      policy: {emergency: {smf: smf-e}}
    uplink: {session: 5, request_type: initial_emergency, snssai: 1, dnn: internet}
    expect: {outcome: forwarded, target: smf-e, snssai: none, dnn: none}
