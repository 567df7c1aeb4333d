package relay

import (
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

// loadLevel is how near the uplinks in flight are to their limit.
type loadLevel uint8

const (
	// normalLoad: up to three quarters of the limit. Everything is served.
	normalLoad loadLevel = iota
	// shedding: up to the limit. Emergency and high priority UEs are served. The
	// others get #22 where the rules have it, and ErrOverloaded elsewhere.
	shedding
	// overLimit: above it. Only an emergency request gets as far as the store;
	// the API's own queues bound those.
	overLimit
)

// The back-off of an automatic #22 is spread between these, so that the UEs do
// not all come back at once.
const (
	minOverloadBackOff = 10 * time.Second
	maxOverloadBackOff = 60 * time.Second
)

func (r *Relay) loadLevelAt(inFlight int64) loadLevel {
	switch limit := int64(r.limits.UplinksInFlight); {
	case inFlight > limit:
		return overLimit
	case inFlight > limit-limit/4:
		return shedding
	}
	return normalLoad
}

// InFlight counts the uplinks that are being routed.
func (r *Relay) InFlight() int { return int(r.inFlight.Load()) }

func overloadBackOff() time.Duration {
	return minOverloadBackOff + rand.N(maxOverloadBackOff-minOverloadBackOff)
}

func isEmergency(payloads []nas.Payload) bool {
	return slices.ContainsFunc(payloads, func(p nas.Payload) bool {
		return p.RequestType == nas.InitialEmergencyRequest || p.RequestType == nas.ExistingEmergencyPDUSession
	})
}

// sheds reports whether the job's UE has to give way.
func (j *routingJob) sheds() bool {
	if j.loadLevel == normalLoad || isEmergency(j.uplink.Payloads) {
		return false
	}
	inEmergency := j.ue.Flags.Has(uectx.EmergencyRegistered) ||
		slices.ContainsFunc(j.ue.Sessions, func(s uectx.Session) bool { return s.Emergency })
	return !inEmergency && !j.ue.Flags.Has(uectx.HighPriority)
}

// decideUnderLoad answers only if that takes no call to an NF.
func decideUnderLoad(in *routing.Input, result *Result) error {
	in.OverloadBackOff = overloadBackOff()
	result.Decision = routing.Decide(in)
	if d := &result.Decision; d.Need != routing.NeedNothing || d.Outcome == routing.Forwarded {
		return ErrOverloaded
	}
	return nil
}

// backOffIfBusy turns the #90 of a request that found its SMF busy into #22,
// where the rules have that. A slow SMF is at its limit long before the router is.
func (j *routingJob) backOffIfBusy(result *Result, failure error) {
	if !errors.Is(failure, nf.ErrBusy) {
		return
	}
	in := j.input(result.Payload)
	in.OverloadBackOff, in.BusySMF = overloadBackOff(), failure
	if d := routing.Decide(in); d.Cause == nas.CauseCongestion {
		d.Released = result.Decision.Released
		result.Decision = d
	}
}

// subscriberIn describes a UE to the SMF of a session, which may be nil.
func subscriberIn(ue *uectx.UE, s *uectx.Session, access nas.Access) nf.Subscriber {
	subscriber := ue.Subscriber(access)
	subscriber.Priority = subscriber.Priority || s != nil && s.Emergency
	return subscriber
}
