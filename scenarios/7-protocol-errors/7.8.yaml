rule: "7.8"
description: Multiple payloads within multiple payloads are dropped
uplink: 7e00670f000a0100070f010003020904
expect: {outcome: dropped, rule: "7.8", code: message_ignored}
