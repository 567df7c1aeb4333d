rule: 5.4.5.2.5 c3
description: A satellite-barred UE sends an LPP or SLPP message
ue: {satellite_barred: true}
steps:
  - uplink: {type: lpp, additional_information: 0b02}
    expect: {outcome: dropped, rule: 5.4.5.2.5 c3, code: satellite_barred}
  - uplink: {type: slpp, additional_information: 0b02}
    expect: {outcome: dropped, rule: 5.4.5.2.5 c3, code: satellite_barred}
