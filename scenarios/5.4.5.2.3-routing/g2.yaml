rule: 5.4.5.2.3 g2
description: A location services message with Additional information goes to the LMF named there
cases:
  - name: by a routing ID
    uplink: {type: location_services, additional_information: 0b02}
    expect: {outcome: forwarded, target: lmf-b, rule: 5.4.5.2.3 g2, code: lmf_by_routing_id}

  - name: a PRU's may go to any
    uplink: {type: location_services, additional_information: ffff, pru: true}
    expect: {outcome: forwarded, target: lmf-a, rule: 5.4.5.2.3 g2, code: first_lmf}
