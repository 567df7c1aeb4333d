package ngap

import "github.com/amf-router/amf-router/internal/nas"

// Session is a PDU session with N2 SM information, which only the SMF and the
// RAN node read. The list that it stands in says which transfer that is.
type Session struct {
	ID       nas.PDUSessionID
	Transfer []byte
}

func (x *Session) code(c *coder) {
	s := c.sequence()
	integer(c, &x.ID, 0, 255)
	c.octetString(&x.Transfer)
	c.end(s)
}

// codeReleaseCompleteItem codes the one item whose transfer is an extension.
func (x *Session) codeReleaseCompleteItem(c *coder) {
	hasExtensions := len(x.Transfer) > 0
	s := c.preamble(&hasExtensions)
	integer(c, &x.ID, 0, 255)
	if hasExtensions {
		c.octetStringExtension(idReleaseResponseTransfer, Ignore, &x.Transfer)
	}
	c.end(s)
}

func codeSessionIDItem(id *nas.PDUSessionID, c *coder) {
	s := c.sequence()
	integer(c, id, 0, 255)
	c.end(s)
}

func (c *coder) sessions(sessions *[]Session) { list(c, sessions, maxSessions, (*Session).code) }

func (c *coder) optionalSessions(id IEID, criticality Criticality, sessions *[]Session) {
	if c.optional(id, criticality, len(*sessions) > 0) {
		c.sessions(sessions)
	}
}

// SessionRequest is a PDU session to set up or modify.
type SessionRequest struct {
	ID       nas.PDUSessionID
	NASPDU   []byte // optional
	SNSSAI   nas.SNSSAI
	Transfer []byte
}

func (x *SessionRequest) codeSetupItem(c *coder) {
	s := x.codeIDAndNASPDU(c)
	c.snssai(&x.SNSSAI)
	c.octetString(&x.Transfer)
	c.end(s)
}

func (x *SessionRequest) codeModifyItem(c *coder) {
	s := x.codeIDAndNASPDU(c)
	c.octetString(&x.Transfer)
	c.end(s, idSNSSAI)
}

func (x *SessionRequest) codeIDAndNASPDU(c *coder) sequence {
	hasNASPDU := len(x.NASPDU) > 0
	s := c.sequence(&hasNASPDU)
	integer(c, &x.ID, 0, 255)
	if hasNASPDU {
		c.octetString(&x.NASPDU)
	}
	return s
}

func (x *SessionRequest) codeHandoverItem(c *coder) {
	s := c.sequence()
	integer(c, &x.ID, 0, 255)
	c.snssai(&x.SNSSAI)
	c.octetString(&x.Transfer)
	c.end(s)
}

// MaxBitRate is the highest bit rate that every release can read.
const MaxBitRate = 4_000_000_000_000

// AMBR is a UE Aggregate Maximum Bit Rate in bits per second (9.3.1.58). A rate
// above MaxBitRate is sent as MaxBitRate.
type AMBR struct{ Downlink, Uplink uint64 }

func (a *AMBR) code(c *coder) {
	s := c.sequence()
	c.bitRate(&a.Downlink)
	c.bitRate(&a.Uplink)
	c.end(s)
}

func (c *coder) bitRate(rate *uint64) {
	limited := min(*rate, MaxBitRate)
	if c.extended() {
		c.octetString(new([]byte))
		limited = MaxBitRate
	} else {
		integer(c, &limited, 0, MaxBitRate)
	}
	store(c, rate, limited)
}

// CauseTransfer returns N2 SM information that holds only a cause, for a session
// that the AMF gives up without its SMF: a Path Switch Request Unsuccessful
// Transfer, a Handover Preparation Unsuccessful Transfer or a PDU Session
// Resource Release Command Transfer. It is nil for a cause that cannot be sent.
func CauseTransfer(cause Cause) []byte {
	var c coder
	c.sequence()
	cause.code(&c)
	return pick(c.err == nil, c.buf, nil)
}

// TransferCause reads what [CauseTransfer] writes. The cause is absent if it cannot be read.
func TransferCause(transfer []byte) Cause { return leadingCause(transfer) }

// UnsuccessfulTransferCause reads the cause of a PDU Session Resource Setup or Modify
// Unsuccessful Transfer (9.3.4.16, 9.3.4.17), which may have diagnostics too.
func UnsuccessfulTransferCause(transfer []byte) Cause { return leadingCause(transfer, new(bool)) }

func leadingCause(transfer []byte, optionals ...*bool) (cause Cause) {
	var c coder
	c.decoding = true
	c.read(transfer)
	c.sequence(optionals...)
	cause.code(&c)
	return pick(c.err == nil, cause, 0)
}

// RANStatusContainer returns a RAN Status Transfer Transparent Container
// (9.3.1.108) for one bearer, from 1 to 32, whose PDCP counts are zero.
func RANStatusContainer(drb uint8) []byte {
	var c coder
	c.sequence()
	list(&c, &[]uint8{drb}, 32, func(drb *uint8, c *coder) {
		c.sequence()
		c.extended()
		integer(c, drb, 1, 32)
		count := func() { // of 12 bits
			c.sequence()
			integer(c, new(uint32), 0, 1<<12-1)
			integer(c, new(uint32), 0, 1<<20-1)
		}
		c.choice(0, 2)
		c.sequence(new(bool))
		count()
		c.choice(0, 2)
		c.sequence()
		count()
	})
	return c.buf
}
