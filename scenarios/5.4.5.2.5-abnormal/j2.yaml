rule: 5.4.5.2.5 j2
description: A satellite-barred UE sends UPP-CMI
ue: {satellite_barred: true}
uplink: {type: upp_cmi}
expect: {outcome: dropped, rule: 5.4.5.2.5 j2, code: satellite_barred}
