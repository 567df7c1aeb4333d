rule: "5.4.6.3"
description: A 5GMM STATUS from the UE gets no answer
uplink: 7e006460
expect: {outcome: dropped, rule: "5.4.6.3", code: message_ignored}
