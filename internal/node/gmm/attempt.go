package gmm

import (
	"bytes"
	"cmp"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
)

// maxAttempts bounds the different requests that a UE makes on one connection before it is secured.
const maxAttempts = 4

var tooManyAttempts = define(CodeInfo{
	Code: "too_many_attempts", Rule: "5.5.1.2.8 e", Cause: nas.CauseProtocolError,
	Meaning: "The UE kept starting over on one connection without authenticating.",
	Hint:    "See in the UE's log why it drops its request.",
})

// attempt is a registration, service or deregistration request until it is accepted or rejected.
type attempt struct {
	message nas.Message
	whole   nas.Message    // from the NAS message container; nil: there was none
	pdu     []byte         // as it came, to be verified
	count   security.Count // of the uplink that K_gNB is derived from
	tmsi    nas.TMSI       // by which the UE has named itself; zero: none of ours
	// claimed is the registration with that TMSI, while the UE has not proved to be its own.
	claimed   *Registration
	conflicts int

	authentication
	// secured says that a security mode procedure has taken the new context into use.
	secured bool
	pei     string

	// fresh says that the registration replaces any earlier one; replaces, that there is one.
	fresh, replaces bool
	slices          sliceSelection
}

func procedureOf(t nas.MessageType) Procedure {
	switch t {
	case nas.TypeRegistrationRequest:
		return Registering
	case nas.TypeServiceRequest:
		return ServiceRequest
	case nas.TypeDeregistrationRequest:
		return Deregistering
	}
	return Transport
}

// request returns as much of the request as is known.
func (a *attempt) request() nas.Message { return cmp.Or(a.whole, a.message) }

// registration returns the request, if the attempt is one to register.
func (a *attempt) registration() *nas.RegistrationRequest {
	m, _ := a.request().(*nas.RegistrationRequest)
	return m
}

// startsAnew reports whether the UE holds itself to be deregistered.
func (a *attempt) startsAnew() bool {
	m := a.registration()
	return m != nil && m.Type != nas.MobilityRegistration && m.Type != nas.PeriodicRegistration
}

func (a *attempt) emergency() bool {
	m := a.registration()
	return m != nil && m.Type == nas.EmergencyRegistration
}

func (a *attempt) switchesOff() bool {
	m, ok := a.message.(*nas.DeregistrationRequest)
	return ok && m.SwitchOff
}

func (a *attempt) identity() (nas.MobileIdentity, nas.NgKSI) {
	switch m := a.message.(type) {
	case *nas.ServiceRequest:
		return m.Identity, m.NgKSI
	case *nas.DeregistrationRequest:
		return m.Identity, m.NgKSI
	}
	return a.registration().Identity, a.registration().NgKSI
}

// read looks into an uplink without trusting it. UERANSIM ciphers even its
// AUTHENTICATION RESPONSE under the context that it has. The attempt may be nil.
func (a *attempt) read(pdu []byte) ([]byte, error) {
	if a != nil && a.claimed != nil {
		context := a.claimed.Security
		if plain, _, err := context.Unprotect(security.Uplink, pdu); err == nil {
			return plain, nil
		}
	}
	return nas.Unprotect(pdu)
}

// sameRequest tells a retransmission. A container differs with each COUNT.
func sameRequest(a, b nas.Message) bool {
	cleartext := func(message nas.Message) []byte {
		switch m := message.(type) {
		case *nas.RegistrationRequest:
			bare := *m
			bare.Container, message = nil, &bare
		case *nas.ServiceRequest:
			bare := *m
			bare.Container, message = nil, &bare
		}
		return nas.Encode(message)
	}
	return bytes.Equal(cleartext(a), cleartext(b))
}

// begin takes a request on a connection that is not secured.
func (u *UE) begin(m nas.Message, pdu []byte) {
	if u.attempt != nil && sameRequest(u.attempt.message, m) {
		return // 5.5.1.2.8 e, 5.6.1.8 c
	}
	a := &attempt{message: m, pdu: pdu}
	u.attempt, u.command = a, nil
	identity, _ := a.identity()
	u.subject, a.tmsi = subjectOf(identity), u.config.tmsiOf(identity)
	switch u.attempts++; {
	case u.attempts > maxAttempts:
		u.reject(tooManyAttempts.because("This is request %d on the connection; the limit is %d.", u.attempts, maxAttempts))
	case a.tmsi != 0:
		u.find()
	default:
		u.notVerified(nil)
	}
}

// beginSecured takes a verified request on a connection that is already secured.
func (u *UE) beginSecured(outer nas.Message, count security.Count) {
	m := u.wholeMessage(outer, count)
	switch {
	case !u.owns, u.reg.Leaving != 0 && procedureOf(m.MessageType()) != Deregistering: // 5.5.2.3.5
	case u.awaits(nas.TypeRegistrationAccept) && sameRequest(u.completing.request(), m): // 5.5.1.2.8 d
		u.store()
		u.send(u.command.message)
	default:
		u.attempt, u.releaseAt = &attempt{message: m, count: count}, time.Time{}
		u.store()
		u.proceed()
	}
}

// tmsiOf returns the 5G-TMSI in an identity that this AMF may have assigned, else zero.
func (c *Config) tmsiOf(id nas.MobileIdentity) nas.TMSI {
	ours := c.GUAMI.AMFID
	switch {
	case id.Type == nas.IdentityGUTI && id.GUTI.AMFID == ours && c.serves(id.GUTI.PLMN):
		return id.GUTI.TMSI
	case id.Type == nas.IdentitySTMSI && id.STMSI.Set == ours.Set() && id.STMSI.Pointer == ours.Pointer():
		return id.STMSI.TMSI
	}
	return 0
}

func (u *UE) find() {
	if a := u.attempt; a.secured {
		u.do(Find{ID: nf.Identity{SUPI: a.supi, PEI: a.pei}.ID()})
	} else {
		u.do(Find{TMSI: a.tmsi})
	}
}
