package gmm

import (
	"time"

	"github.com/amf-router/amf-router/internal/nas"
)

// Clause 10.2: the timers that repeat a message until it is answered.

// maxTransmissions is the first and four more.
const maxTransmissions = 5

var (
	noAnswer = define(CodeInfo{
		Code: "no_answer", Rule: "10.2",
		Meaning: "The UE did not answer a message that was sent five times.",
		Hint:    "Check the radio link, and look in the UE's log for why it discards the message.",
	})
	connectionEnded = define(CodeInfo{
		Code: "connection_lost", Rule: "5.5.1.2.8 a",
		Meaning: "The N2 connection ended while the AMF waited for the UE.",
		Hint:    "Look in the logs of the gNB and the UE for why they gave up.",
	})
)

var timerNames = map[nas.MessageType]string{
	nas.TypeNetworkDeregistrationRequest: "T3522",
	nas.TypeRegistrationAccept:           "T3550",
	nas.TypeConfigurationUpdateCommand:   "T3555",
	nas.TypeAuthenticationRequest:        "T3560",
	nas.TypeSecurityModeCommand:          "T3560",
	nas.TypeIdentityRequest:              "T3570",
}

// command is a message that the UE is to answer. There is one at a time.
type command struct {
	message nas.Message
	sent    int
	expires time.Time
}

// ask sends a command.
func (u *UE) ask(m nas.Message) {
	u.send(m)
	u.await(m)
}

// await starts the timer of a command that has been sent.
func (u *UE) await(m nas.Message) {
	if !u.released {
		u.command = &command{m, 1, u.now.Add(u.config.Retransmission)}
	}
}

func (u *UE) awaits(t nas.MessageType) bool {
	return u.command != nil && u.command.message.MessageType() == t
}

// answers takes an answer to a command of type t. One that comes late or twice is ignored.
func (u *UE) answers(t nas.MessageType, take func()) {
	if u.awaits(t) {
		u.command = nil
		take()
	}
}

func (u *UE) tick() {
	switch c, due := u.command, u.WakeAt(); {
	case due.IsZero() || u.now.Before(due):
	case c == nil:
		u.release(NormalRelease)
	case c.sent < maxTransmissions:
		c.sent, c.expires = c.sent+1, u.now.Add(u.config.Retransmission)
		u.send(c.message)
	default:
		u.command = nil
		u.giveUp(c.message.MessageType())
	}
}

func (u *UE) giveUp(t nas.MessageType) {
	u.report(noAnswer.because("%s ran out %d times, after %v each, with no answer to the %v.",
		timerNames[t], maxTransmissions, u.config.Retransmission, t), true)
	switch t {
	case nas.TypeNetworkDeregistrationRequest: // 5.5.2.3.5 a
		u.deregistered()
	case nas.TypeConfigurationUpdateCommand: // both 5G-GUTIs stay valid (5.4.4.6 b)
	default: // as they do after a REGISTRATION ACCEPT (5.5.1.2.8 c)
		u.release(Unspecified)
	}
}
