package connection

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

// Effect is something for the caller to do. A [Refusal] is one too.
type Effect interface{ effect() }

// Send gives a RAN node a message.
type Send struct {
	To      Association
	Message ngap.Message
}

// Uplink gives 5GMM a NAS-PDU, which came from [Connection.Location].
type Uplink struct{ PDU []byte }

// Update is what an SMF is to hear about one session.
type Update struct {
	Session    nas.PDUSessionID
	Generation uint64 // zero: whichever session has the ID
	nf.RANReport
}

// Report tells SMFs, with the present location. Nothing waits for it; what
// they answer is a [Downlink] like any other.
type Report struct{ Updates []Update }

// Ask is like [Report], but is answered by [Answer].
type Ask struct{ Updates []Update }

// NRPPa hands the RAN's PDU to an LMF.
type NRPPa struct {
	RoutingID string
	PDU       []byte
}

// RadioCapability is what the RAN wants the AMF to keep while the UE is idle.
type RadioCapability struct{ Full, ForPaging []byte }

// Succeeded says that a handover or a path switch is complete.
type Succeeded struct{ Procedure Procedure }

// End says that the UE has no N2 connection any more. It is the last effect.
type End struct {
	// Deactivate is for the SMFs of the user planes that were active.
	Deactivate []Update
}

func (Send) effect()            {}
func (Uplink) effect()          {}
func (Report) effect()          {}
func (Ask) effect()             {}
func (NRPPa) effect()           {}
func (RadioCapability) effect() {}
func (Succeeded) effect()       {}
func (Refusal) effect()         {}
func (End) effect()             {}
