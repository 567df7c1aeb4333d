rule: 5.4.5.2.5 d3
description: A satellite-barred UE sends a UE policy container
ue: {satellite_barred: true}
uplink: {type: ue_policy}
expect: {outcome: dropped, rule: 5.4.5.2.5 d3, code: satellite_barred}
