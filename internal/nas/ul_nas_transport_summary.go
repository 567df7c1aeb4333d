package nas

import (
	"fmt"
	"strings"
)

// Summary says in a line what the message asks for.
func (m *ULNASTransport) Summary() string {
	var parts []string
	add := func(given bool, format string, value any) {
		if given {
			parts = append(parts, fmt.Sprintf(format, value))
		}
	}
	header, isSM := ReadSMHeader(m.Payload)
	isSM = isSM && m.PayloadContainerType == N1SM
	add(isSM, "%v", header.MessageType)
	add(!isSM && m.PayloadContainerType != 0, "%v", m.PayloadContainerType)
	add(m.HasPDUSessionID, "session %d", m.PDUSessionID)
	add(m.OldPDUSessionID != 0, "old session %d", m.OldPDUSessionID)
	add(m.RequestType != 0, "%v", m.RequestType)
	add(!m.SNSSAI.IsZero(), "slice %v", m.SNSSAI)
	add(m.DNN != "", "DNN %q", m.DNN)
	return strings.Join(parts, ", ")
}
