rule: "7.5.1"
description: The mandatory part is wrong, or an IE that must be understood is unknown
cases:
  - name: the payload is cut short
    uplink: 7e00670100202e0501
    expect: {outcome: status, cause: 96, rule: "7.5.1", code: invalid_mandatory_information, downlink: 7e006460}

  - name: the payload is empty
    uplink: 7e0067020000
    expect: {outcome: status, cause: 96, rule: "7.5.1"}

  - name: the container type is reserved, or for the downlink
    steps:
      - uplink: 7e00670d000100
        expect: {outcome: status, cause: 96, rule: "7.5.1"}
      - uplink: 7e00670a000100
        expect: {outcome: status, cause: 96, rule: "7.5.1"}

  - name: comprehension is required
    uplink: 7e006702000209040501aa
    expect: {outcome: status, cause: 96, rule: "7.5.1"}
