rule: 5.4.5.2.5 e3
description: A UE without a PRU's subscription sends a PRU's location services message
config:
  policy: {check_pru_subscription: true}
cases:
  - name: it is dropped
    uplink: {type: location_services, pru: true}
    expect: {outcome: dropped, rule: 5.4.5.2.5 e3, code: pru_not_subscribed}
  - name: its other messages pass
    uplink: {type: location_services}
    expect: {outcome: forwarded, rule: 5.4.5.2.3 g1}
