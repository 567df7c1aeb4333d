package sim

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Exchange is a request between an NF and the router, and its answer. The
// hook may keep it, but must not change its octets.
type Exchange struct {
	NF   nf.Type
	NFID string
	// FromNF is set if the NF called the router.
	FromNF bool
	// Operation is the service operation, such as "CreateSMContext" or "N1N2MessageTransfer".
	Operation string
	UE        nf.UEID // if the NF could tell; at a UAS-NF, the GPSI
	Session   nas.PDUSessionID
	Start     time.Time
	Took      time.Duration

	Method, URL       string
	Request, Response Content
	Status            int // zero: there was no answer
	Location          string
	// Err is why a call of the NF got no answer.
	Err error
}

// Content is the body of a request or an answer, and what it carries for or from the UE.
type Content struct {
	Type string
	Body []byte

	PayloadType nas.PayloadContainerType // zero: no payload
	Payload     []byte
	N2          nf.N2Type
}
