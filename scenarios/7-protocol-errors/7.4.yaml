rule: "7.4"
description: The message is not an uplink of NAS transport
uplink: 7e00680200020904
expect: {outcome: status, cause: 97, rule: "7.4", code: unexpected_message_type, downlink: 7e006461}
