rule: 5.4.5.2.4 P8
description: A UE without gap control sends SMS or positioning during a service gap
ue: {service_gap: 90s}
steps:
  - uplink: {type: sms}
    expect: {outcome: dropped, rule: 5.4.5.2.4 P8, code: dropped_in_service_gap, downlink: none}
  - uplink: {type: lpp, additional_information: 0b02}
    expect: {outcome: dropped, rule: 5.4.5.2.4 P8, code: dropped_in_service_gap}
  - uplink: {type: slpp, additional_information: 0b02}
    expect: {outcome: dropped, rule: 5.4.5.2.4 P8, code: dropped_in_service_gap}
  - uplink: {type: upp_cmi}
    expect: {outcome: dropped, rule: 5.4.5.2.4 P8, code: dropped_in_service_gap}
