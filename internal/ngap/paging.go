package ngap

import "github.com/amf-router/amf-router/internal/nas"

// Paging asks a RAN node to page an idle UE (9.2.4.1).
type Paging struct {
	STMSI                    nas.STMSI
	PagingDRX                PagingDRX // optional
	TAIs                     []nas.TAI // 1 to 16
	Priority                 uint8     // optional; 1, the highest, to 8
	RadioCapabilityForPaging []byte    // optional; the encoded IE
}

func (*Paging) kind() Kind { return Kind{ProcPaging, InitiatingMessage} }

func (m *Paging) ies(c *coder) {
	if c.mandatory(idUEPagingIdentity, Ignore) && c.onlyAlternative() {
		c.stmsi(&m.STMSI)
	}
	if c.optional(idPagingDRX, Ignore, m.PagingDRX != 0) {
		m.PagingDRX.code(c)
	}
	if c.mandatory(idTAIListForPaging, Ignore) {
		list(c, &m.TAIs, MaxPagingTAIs, codePagingItem)
	}
	if c.optional(idPagingPriority, Ignore, m.Priority != 0) {
		enumerated(c, &m.Priority, 1, 8, 8)
	}
	if c.optional(idUERadioCapabilityForPaging, Ignore, len(m.RadioCapabilityForPaging) > 0) {
		c.encoded(&m.RadioCapabilityForPaging)
	}
}
