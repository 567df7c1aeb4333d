rule: "7.2.1"
description: A message that is too short for a message type is ignored
uplink: 7e00
expect: {outcome: dropped, rule: "7.2.1", code: message_ignored}
