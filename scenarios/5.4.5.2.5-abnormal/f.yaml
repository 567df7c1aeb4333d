rule: 5.4.5.2.5 f
description: A UE with gap control sends SMS or positioning during a service gap
ue: {service_gap: 90s, supports: [service_gap_control]}
cases:
  - name: SMS, LPP and SLPP, but not UPP-CMI
    steps:
      - uplink: {type: sms}
        expect: {outcome: dropped, rule: 5.4.5.2.5 f, code: dropped_in_service_gap}
      - uplink: {type: lpp, additional_information: 0b02}
        expect: {outcome: dropped, rule: 5.4.5.2.5 f, code: dropped_in_service_gap}
      - uplink: {type: slpp, additional_information: 0b02}
        expect: {outcome: dropped, rule: 5.4.5.2.5 f, code: dropped_in_service_gap}
      - uplink: {type: upp_cmi}
        expect: {outcome: forwarded, target: lmf-a}

  - name: a high priority UE is exempt
    ue: {high_priority: true}
    uplink: {type: sms}
    expect: {outcome: forwarded, target: smsf-b}
