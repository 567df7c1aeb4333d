package gmm

import (
	"errors"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
)

// Clause 4.4: NAS security.

var (
	notProtected = define(CodeInfo{
		Code: "not_protected", Rule: "4.4.4.3",
		Meaning: "A message that must be integrity protected or ciphered was not, and was discarded.",
		Hint:    "The UE may have lost its security context. It gets a new one by registering on a new connection.",
	})
	integrityFailed = define(CodeInfo{
		Code: "integrity_check_failed", Rule: "4.4.4.3",
		Meaning: "A message had a wrong MAC, and was discarded.",
		Hint:    "The UE has another key or NAS COUNT than the AMF, or the message is not the UE's.",
	})
	replayed = define(CodeInfo{
		Code: "replayed", Rule: "4.4.3.2",
		Meaning: "A message had a NAS COUNT that was already used, and was discarded.",
		Hint:    "Look for something between the UE and the AMF that repeats messages.",
	})
	countExhausted = define(CodeInfo{
		Code: "count_exhausted", Rule: "4.4.3.5",
		Meaning: "The security context can protect no more messages, so the connection was released.",
		Hint:    "Nothing: the UE is authenticated again when it comes back.",
	})
	containerUnreadable = define(CodeInfo{
		Code: "container_unreadable", Rule: "4.4.6",
		Meaning: "The NAS message container did not hold the initial message, and counted as absent.",
		Hint:    "The UE's ciphering may be at fault: try it with another algorithm first in ngap.ciphering.",
	})
)

// unprotect verifies an uplink. Under the null algorithms UERANSIM sends no security header.
func unprotect(context *security.Context, pdu []byte) ([]byte, security.Count, error) {
	plain, count, err := context.Unprotect(security.Uplink, pdu)
	if context.Integrity == security.NIA0 && errors.Is(err, security.ErrUnprotected) {
		return pdu, context.Uplink, nil
	}
	return plain, count, err
}

// unverified says why [unprotect] has failed.
func unverified(context *security.Context, err error) *ground {
	code := integrityFailed
	switch {
	case errors.Is(err, security.ErrUnprotected):
		code = notProtected
	case errors.Is(err, security.ErrReplay):
		code = replayed
	}
	return code.because("Under %v with uplink COUNT %d next, %v.", context.Integrity, context.Uplink, err)
}

// lacksCiphering reports whether a verified message should have been ciphered, and was not (4.4.5).
func (u *UE) lacksCiphering(pdu []byte, t nas.MessageType) bool {
	m, _ := security.Split(pdu)
	return u.reg.Security.Ciphering != security.NEA0 && !m.Header.Ciphered() && procedureOf(t) == Transport
}

// protect returns a downlink as it is to be sent, or nil after a release.
func (u *UE) protect(plain []byte) []byte {
	context, header := &u.reg.Security, security.ProtectedCiphered
	switch {
	case u.released:
		return nil
	case nas.MessageType(plain[2]) == nas.TypeSecurityModeCommand && !u.secured:
		context, header = &u.attempt.context, security.ProtectedNewContext
	case !u.secured:
		return plain
	case u.owns && context.Downlink >= u.reserved:
		u.store()
	}
	pdu, err := context.Protect(security.Downlink, header, plain)
	if err != nil {
		u.report(countExhausted.because("At downlink COUNT %d, %v.", context.Downlink, err), true)
		u.release(Unspecified)
	}
	return pdu
}

func (u *UE) send(m nas.Message) {
	if pdu := u.protect(nas.Encode(m)); pdu != nil {
		u.do(Send{pdu, m.MessageType()})
	}
}

// wholeMessage returns the message in the container of a verified initial
// message, or that message itself (4.4.6).
func (u *UE) wholeMessage(outer nas.Message, count security.Count) nas.Message {
	var container []byte
	switch m := outer.(type) {
	case *nas.RegistrationRequest:
		container = m.Container
	case *nas.ServiceRequest:
		container = m.Container
	}
	if container == nil {
		return outer
	}
	// UERANSIM v3.2.6 does not cipher the container. The MAC covers it all the same.
	return u.contained(outer, u.reg.Security.CipherContainer(security.Uplink, count, container), container)
}

// contained returns the first reading of a container that is of the outer message's type.
func (u *UE) contained(outer nas.Message, readings ...[]byte) nas.Message {
	for _, plain := range readings {
		if m, err := nas.Decode(plain); err == nil && m.MessageType() == outer.MessageType() {
			return m
		}
	}
	u.report(containerUnreadable.because("The %d octets of the container are no %v under %v.",
		len(readings[0]), outer.MessageType(), u.reg.Security.Ciphering), false)
	return outer
}
