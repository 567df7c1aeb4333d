package capture

import (
	"bytes"
	"net/netip"

	"github.com/amf-router/amf-router/internal/ngap"

	"github.com/amf-router/amf-router/internal/platform/recent"
)

// rememberedUEs is how many other UEs may be active, at least, before a silent
// one is forgotten. It then comes back under a new number.
const rememberedUEs = 1 << 14

type trackedUE struct {
	number   UE
	amfID    ngap.AMFUENGAPID
	hasAMFID bool
	location
}

// ranKey is an ID that a RAN node gave out; the path leads from it to the AMF.
type ranKey struct {
	path path
	id   ngap.RANUENGAPID
}

// amfKey is an ID that an AMF gave out.
type amfKey struct {
	amf netip.Addr
	id  uint64
}

// ueTracker tells which messages belong to the same UE.
type ueTracker struct {
	count   UE
	byRANID *recent.Map[ranKey, *trackedUE]
	byAMFID *recent.Map[amfKey, *trackedUE]
	byTMSI  *recent.Map[amfKey, *trackedUE]
}

func newUETracker() *ueTracker {
	return &ueTracker{
		byRANID: recent.New[ranKey, *trackedUE](rememberedUEs),
		byAMFID: recent.New[amfKey, *trackedUE](rememberedUEs),
		byTMSI:  recent.New[amfKey, *trackedUE](rememberedUEs),
	}
}

// find returns the UE of a message, and notes what the message says about it.
func (t *ueTracker) find(uplink path, m *ngapMessage) *trackedUE {
	amf := uplink.to.Addr()
	ue := t.lookUp(uplink, m)
	if ue == nil {
		t.count++
		ue = &trackedUE{number: t.count}
	}
	t.byRANID.Put(ranKey{uplink, m.ids.RAN}, ue)
	if m.ids.HasAMF {
		t.byAMFID.Put(amfKey{amf, uint64(m.ids.AMF)}, ue)
	}
	if m.stmsi != nil {
		t.byTMSI.Put(amfKey{amf, uint64(m.stmsi.TMSI)}, ue)
	}
	// The AMF may answer a path switch with a new ID.
	ue.amfID, ue.hasAMFID = m.ids.AMF, m.ids.HasAMF && m.procedure != ngap.ProcPathSwitchRequest
	if !m.location.IsZero() {
		ue.location = locationOf(m.location)
	}
	return ue
}

func (t *ueTracker) lookUp(uplink path, m *ngapMessage) (ue *trackedUE) {
	amf := uplink.to.Addr()
	switch {
	case m.procedure == ngap.ProcInitialUEMessage: // its RAN ID may have been another UE's
		if m.stmsi != nil {
			ue, _ = t.byTMSI.Get(amfKey{amf, uint64(m.stmsi.TMSI)})
		}
	case m.isHandover():
		ue, _ = t.byAMFID.Get(amfKey{amf, uint64(m.ids.AMF)})
	default:
		ue, _ = t.byRANID.Get(ranKey{uplink, m.ids.RAN})
		if ue != nil && ue.hasAMFID && ue.amfID != m.ids.AMF {
			return nil
		}
	}
	return ue
}

// learnTMSI notes the 5G-TMSI that a plain NAS message assigns, if it does.
func (t *ueTracker) learnTMSI(uplink path, message []byte, ue *trackedUE) {
	if tmsi, ok := assignedTMSI(message); ok {
		t.byTMSI.Put(amfKey{uplink.to.Addr(), tmsi}, ue)
	}
}

// assignedTMSI reads the 5G-GUTI IE of a REGISTRATION ACCEPT or CONFIGURATION
// UPDATE COMMAND (TS 24.501 8.2.7, 8.2.19), which has a fixed place in both.
func assignedTMSI(message []byte) (tmsi uint64, ok bool) {
	const (
		registrationAccept         = 0x7e0042
		configurationUpdateCommand = 0x7e0054
		ieiUpdateIndication        = 0xd0
		gutiHeader                 = "\x77\x00\x0b"
		octetsBeforeTMSI           = 7
	)
	c := cursor{rest: message}
	switch c.number(3) {
	case registrationAccept:
		c.octets(int(c.number(1))) // the registration result
	case configurationUpdateCommand:
		if len(c.rest) > 0 && c.rest[0]&0xf0 == ieiUpdateIndication {
			c.octets(1)
		}
	default:
		return 0, false
	}
	if !bytes.HasPrefix(c.rest, []byte(gutiHeader)) {
		return 0, false
	}
	c.octets(len(gutiHeader) + octetsBeforeTMSI)
	tmsi = c.number(4)
	return tmsi, !c.failed
}
