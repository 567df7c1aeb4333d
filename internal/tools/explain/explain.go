// Package explain answers offline what the router would do with a message, or
// with each uplink of a capture. It decides by the service's own rules, and
// calls no NF: one that gets a payload is taken to accept it.
//
// A message may have a security header, if it is not really ciphered.
package explain

import (
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Situation is what is assumed before the first message. It is never changed.
type Situation struct {
	Policy *routing.Policy
	NFs    nf.Directory
	UE     *uectx.UE
	Now    time.Time
	// Access, if nil, is 3GPP for a single message, and what a capture says for its own.
	Access *nas.Access
}

// Decode shows a message as it is.
func Decode(message []byte) (report.Message, error) {
	plain, err := nas.Unprotect(message)
	if err != nil {
		return report.Message{}, err
	}
	return report.NewMessage(plain)
}

// Message returns a result for each payload of an uplink.
func (s Situation) Message(message []byte) ([]report.Result, error) {
	plain, err := nas.Unprotect(message)
	if err != nil {
		return nil, err
	}
	payloads, err := nas.AppendPayloads(nil, plain)
	if err != nil {
		return nil, err
	}
	decisions, _ := routing.DryRun(s.input(s.UE, nas.Access3GPP), payloads, nil)
	results := make([]report.Result, len(decisions))
	for i := range decisions {
		results[i] = report.NewResult(&payloads[i], &decisions[i])
	}
	return results, nil
}

func (s Situation) input(ue *uectx.UE, access nas.Access) routing.Input {
	if s.Access != nil {
		access = *s.Access
	}
	return routing.Input{Access: access, UE: ue, Policy: s.Policy, NFs: s.NFs, Now: s.Now}
}
