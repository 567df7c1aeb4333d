package nf

import (
	"errors"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
)

// The refusals of an AUSF or a UDM that concern the subscriber, not the NF.
// An error that matches one of them also holds the [*Refusal], if there was one.
var (
	// ErrUnknownSubscriber means that the UDM has no such SUPI, no key or no 5G
	// subscription for it, or that it cannot read the SUCI.
	ErrUnknownSubscriber = errors.New("unknown subscriber")
	// ErrAuthenticationFailed means that the AUSF holds RES*, AUTS or the EAP
	// response to be wrong.
	ErrAuthenticationFailed = errors.New("authentication failed")
	// ErrNetworkNotAllowed means that the serving network, the access or the RAT
	// is not allowed, to this subscriber or to any.
	ErrNetworkNotAllowed = errors.New("serving network not allowed")
)

// Key is a secret of 256 bits. Neither fmt nor an encoder of text shows it.
type Key [32]byte

const redacted = "[redacted]"

// Format implements [fmt.Formatter].
func (Key) Format(f fmt.State, _ rune) { _, _ = f.Write([]byte(redacted)) }

// MarshalText implements [encoding.TextMarshaler].
func (Key) MarshalText() ([]byte, error) { return []byte(redacted), nil }

// ServingNetworkName returns the name that keys are bound to (TS 24.501 9.12.1).
func ServingNetworkName(plmn nas.PLMN) string {
	return fmt.Sprintf("5G:mnc%03s.mcc%s.3gppnetwork.org", plmn.MNC, plmn.MCC)
}

// AuthenticationRequest asks an AUSF for a challenge.
type AuthenticationRequest struct {
	SUPIOrSUCI string   // "imsi-...", or "suci-0-999-70-0000-0-0-0000000001"
	PLMN       nas.PLMN // the serving network; absent: the AMF's
	// Resynchronization is set after a synch failure.
	Resynchronization *Resynchronization
}

// Resynchronization is a UE's AUTS, with the RAND of the challenge that it refused.
type Resynchronization struct {
	RAND [16]byte
	AUTS [14]byte
}

// Challenge is an AUSF's challenge: an EAP request, or else a 5G-AKA vector.
type Challenge struct {
	URI                   string // where the UE's answer goes
	RAND, AUTN, HXRESStar [16]byte
	EAP                   []byte
}

// AuthenticationResult is an AUSF's answer to RES* or to an EAP response.
type AuthenticationResult struct {
	// Authenticated is false while an EAP session goes on.
	Authenticated bool
	SUPI          string // may be empty if the request named the SUPI
	KSEAF         Key
	// EAP is for the UE: the next request, EAP-Success or EAP-Failure.
	EAP []byte
	// URI takes the next EAP response, or at the end the removal of the result.
	URI string
}
