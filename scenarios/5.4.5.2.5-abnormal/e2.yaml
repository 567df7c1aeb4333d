rule: 5.4.5.2.5 e2
description: A satellite-barred UE sends a location services message
ue: {satellite_barred: true}
uplink: {type: location_services}
expect: {outcome: dropped, rule: 5.4.5.2.5 e2, code: satellite_barred}
