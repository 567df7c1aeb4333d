rule: 5.4.5.2.5 a22
description: An MA PDU session is asked for on a LADN
uplink: {session: 5, request_type: ma, dnn: campus}
expect: {outcome: returned, cause: 90, rule: 5.4.5.2.5 a22, code: ma_on_ladn}
