rule: 5.4.5.2.5 i
description: A satellite-barred UE sends an acknowledgement or a service-level-AA container
ue: {satellite_barred: true, uav_id: FI-1234}
steps:
  - uplink: {type: sor}
    expect: {outcome: dropped, rule: 5.4.5.2.5 i, code: satellite_barred}
  - uplink: {type: ue_parameters_update}
    expect: {outcome: dropped, rule: 5.4.5.2.5 i, code: satellite_barred}
  - uplink: {type: service_level_aa}
    expect: {outcome: dropped, rule: 5.4.5.2.5 i, code: satellite_barred}
