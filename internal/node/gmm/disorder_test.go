package gmm_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// TestEveryConnectionEndsOrIsServed has a UE with the key send messages in any order,
// while anything that the machine asks for may fail.
func TestEveryConnectionEndsOrIsServed(t *testing.T) {
	for seed := range uint64(2000) {
		random := rand.New(rand.NewPCG(seed, 1))
		p := idlePhone(t)
		p.config.UnauthenticatedEmergency = true
		switch random.IntN(5) {
		case 0:
			p.staleKey = p.newKey
		case 1:
			p.context, p.usim = nil, otherUSIM
		case 2:
			p.context, p.identity = nil, suci
		}
		p.intercept = func(e gmm.Effect) gmm.Event { return anyFailure(random, e) }
		p.edit = func(m nas.Message) nas.Message {
			if random.IntN(4) == 0 {
				p.uplink(p.protect(security.ProtectedCiphered, nas.Encode(anyMessage(random, p))))
			}
			return m
		}
		p.open(anyMessage(random, p))
		for range 6 {
			if random.IntN(8) == 0 {
				p.step(gmm.Deregister{Reason: gmm.Reason(1 + random.IntN(4))})
			}
			p.send(anyMessage(random, p))
		}
		for range 6 {
			p.now = p.now.Add(time.Minute)
			p.step(gmm.Tick{})
		}
		if p.released == p.ue.Serving() {
			t.Fatalf("seed %d: released and served are both %v, after %+v", seed, p.released, p.effects)
		}
		p.step(gmm.ConnectionLost{})
	}
}

func anyMessage(random *rand.Rand, p *phone) nas.Message {
	messages := []nas.Message{
		p.registrationRequest(nas.InitialRegistration), p.registrationRequest(nas.MobilityRegistration),
		p.registrationRequest(nas.PeriodicRegistration), p.registrationRequest(nas.EmergencyRegistration),
		p.serviceRequest(nas.ServiceData), p.serviceRequest(nas.ServiceMobileTerminated), p.deregistrationRequest(random.IntN(2) == 0),
		&nas.RegistrationComplete{}, &nas.ConfigurationUpdateComplete{}, &nas.NetworkDeregistrationAccept{}, &nas.IdentityResponse{Identity: suci},
		&nas.AuthenticationFailure{Cause: nas.CauseMACFailure}, &nas.SecurityModeComplete{}, &nas.SecurityModeReject{}, transport,
	}
	return messages[random.IntN(len(messages))]
}

func anyFailure(random *rand.Rand, effect gmm.Effect) gmm.Event {
	if random.IntN(15) > 0 {
		return nil
	}
	switch effect.(type) {
	case gmm.Store, gmm.Delete, gmm.DeleteAtRouter:
		return gmm.StoreFailed{Err: []error{errDown, gmm.ErrConflict}[random.IntN(2)]}
	case gmm.Find:
		return gmm.Found{Err: errDown}
	case gmm.AllocateTMSI:
		return gmm.TMSIAllocated{Err: errDown}
	case gmm.Authenticate:
		return gmm.Challenged{Err: errDown}
	case gmm.FetchSubscription:
		return gmm.SubscriptionFetched{Err: errDown}
	case gmm.UpdateRouter:
		return gmm.RouterUpdated{Err: errDown}
	}
	return nil
}
