rule: 5.4.5.2.3 f
description: A UE parameters update acknowledgement goes to the UDM
uplink: {type: ue_parameters_update}
expect: {outcome: forwarded, target: udm-a, rule: 5.4.5.2.3 f, code: udm_acknowledgement}
