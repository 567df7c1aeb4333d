package analyze

import (
	"errors"
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/tools/capture"
)

// ueKeys is a UE's NAS security as far as it can be followed from outside.
type ueKeys struct {
	concealment concealment
	challenge   *challenge // until a SECURITY MODE COMMAND takes it into use
	commanded   bool
	ciphering   security.Ciphering
	// The UE may use the previous context until it has completed security mode.
	current, previous *security.Context
}

type concealment struct{ scheme, key uint8 }

// securityState has the warnings about keys, and what was found out about the message in hand.
type securityState struct {
	warnings []string
	warned   []string // about whom
	more     int

	// The message in hand was verified with this context, and had this COUNT.
	context   *security.Context
	count     security.Count
	container []byte // its NAS message container, plain
}

func (s *securityState) warn(about, format string, args ...any) {
	const maxWarnings = 10
	switch {
	case slices.Contains(s.warned, about):
	case len(s.warnings) == maxWarnings:
		s.more++
	default:
		s.warned, s.warnings = append(s.warned, about), append(s.warnings, fmt.Sprintf(format, args...))
	}
}

func (a *analyzer) securityWarnings() []string {
	warnings, s := a.security.warnings, &a.Summary
	if a.security.more > 0 {
		warnings = append(warnings, fmt.Sprintf("the keys file does not fit %d more challenges either", a.security.more))
	}
	if s.Unreadable == 0 {
		return warnings
	}
	remedy := "give the subscribers' keys with --keys FILE, or let the AMF choose null ciphering (NEA0)"
	if a.Keys != nil {
		remedy = "deciphering needs a key that fits, and the UE's authentication in the capture"
	}
	return append(warnings, fmt.Sprintf("%d of %s are ciphered and could not be read: %s", s.Unreadable, count(s.NASMessages, "NAS message"), remedy))
}

// open returns a NAS PDU of the UE in hand without its security header.
func (a *analyzer) open(pdu []byte) (plain []byte, ciphered bool) {
	a.security.context, a.security.container = nil, nil
	m, err := security.Split(pdu)
	if err != nil || m.Header == security.Plain {
		return pdu, false
	}
	if m.Header == security.ProtectedNewContext {
		a.takeIntoUse(pdu, m.Body)
	}
	k, d := &a.ue.keys, security.Uplink
	if a.pdu.Direction == capture.Downlink {
		d = security.Downlink
	}
	for _, context := range [...]*security.Context{k.current, k.previous} {
		if plain, n, ok := unprotect(context, d, pdu); ok && isPlain(plain) {
			if a.security.context, a.security.count = context, n; m.Header.Ciphered() && context.Ciphering != security.NEA0 {
				a.Summary.Deciphered++
			}
			return plain, false
		}
	}
	if !m.Header.Ciphered() {
		return m.Body, false
	}
	// Null ciphering has the header of real ciphering, and some testers choose an algorithm that they do not apply.
	if k.ciphering == security.NEA0 && isPlain(m.Body) || decodes(m.Body) {
		return m.Body, false
	}
	if m.Body[1] == byte(m.Header) { // early free5GC repeats the security header type in the plain message
		if plain = slices.Concat(m.Body[:1], []byte{0}, m.Body[2:]); decodes(plain) {
			return plain, false
		}
	}
	return nil, true
}

func isPlain(message []byte) bool {
	_, err := nas.MessageTypeOf(message)
	return err == nil && message[1] == 0
}

func decodes(message []byte) bool {
	if !isPlain(message) {
		return false
	}
	_, err := nas.Decode(message)
	return err == nil
}

// unprotect also reads what a receiver would refuse as a replay: a capture has
// retransmissions, and the NAS PDUs of one NGAP message need not be in order.
func unprotect(context *security.Context, d security.Direction, pdu []byte) (plain []byte, n security.Count, ok bool) {
	if context == nil {
		return nil, 0, false
	}
	plain, n, err := context.Unprotect(d, pdu)
	if errors.Is(err, security.ErrReplay) {
		const sequenceNumbers = 256
		earlier := *context
		earlier.Uplink -= min(earlier.Uplink, sequenceNumbers)
		earlier.Downlink -= min(earlier.Downlink, sequenceNumbers)
		plain, n, err = earlier.Unprotect(d, pdu)
	}
	return plain, n, err == nil
}

// takeIntoUse finds the context that a SECURITY MODE COMMAND is protected with.
func (a *analyzer) takeIntoUse(pdu, plain []byte) {
	if a.Keys == nil {
		return // the command is noted when it is read
	}
	message, _ := nas.Decode(plain)
	m, ok := message.(*nas.SecurityModeCommand)
	if !ok {
		return
	}
	k := &a.ue.keys
	k.ciphering, k.commanded = security.Ciphering(m.Ciphering), true
	adopt := func(context security.Context) bool {
		context.Ciphering, context.Integrity = k.ciphering, security.Integrity(m.Integrity)
		if _, _, ok := unprotect(new(context), security.Downlink, pdu); !ok {
			return false
		}
		k.previous, k.current = k.current, &context
		return true
	}
	if c := k.challenge; c != nil && c.fits {
		if len(m.ABBA) > 0 {
			c.abba = m.ABBA
		}
		for _, network := range c.networks {
			for _, supi := range c.supis {
				if adopt(security.Context{KAMF: c.kamf(supi, network)}) {
					k.challenge = nil
					a.identify(supi)
					return
				}
			}
		}
		a.security.warn(a.ue.title(), "a key fits the challenge in frame %d, but not the SECURITY MODE COMMAND in frame %d: the SUPI beside it in the keys file is not this UE's",
			c.frame, a.pdu.Frame)
	}
	if k.current != nil {
		adopt(*k.current) // other algorithms with the same key
	}
}

// openContainer returns the NAS message container of the initial message in hand, or nil if it cannot be read.
func (a *analyzer) openContainer(value []byte) []byte {
	s := &a.security
	if s.context != nil && len(value) > 0 && !decodes(value) { // UERANSIM v3.2.6 does not cipher it
		value = s.context.CipherContainer(security.Uplink, s.count, value)
	}
	if isPlain(value) {
		s.container = value
	}
	return s.container
}
