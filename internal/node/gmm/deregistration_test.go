package gmm_test

import (
	"slices"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// left is the effects that end a registration for all but the UE.
var left = []string{"Store", "Purge", "DeleteAtRouter"}

const (
	networkRequest = "DEREGISTRATION REQUEST (UE terminated)"
	ueAccept       = "DEREGISTRATION ACCEPT (UE originating)"
)

func TestDeregistrationByTheUE(t *testing.T) {
	p := connectedPhone(t)
	p.send(p.deregistrationRequest(false))
	requireEqual(t, last[gmm.Purge](t, p.effects), gmm.Purge{SUPI: supi, PLMN: plmn, AuthenticationURI: "result"})
	p.expect(slices.Concat([]string{"Store"}, left, []string{"Delete", ueAccept, "Release"})...)
	p.open(p.deregistrationRequest(false)) // the ACCEPT was lost
	p.expect("Find", ueAccept, "Release")

	p = idlePhone(t)
	p.open(p.deregistrationRequest(true))
	p.step(gmm.ConnectionLost{})
	p.expect(slices.Concat([]string{"Find", "Store"}, left, []string{"Delete", "Release"})...)
}

func TestDeregistrationFromTheOtherAccessEndsNothing(t *testing.T) {
	p := connectedPhone(t)
	request := p.deregistrationRequest(false)
	request.Access = nas.OverNon3GPP
	p.send(request)
	p.expect("Store", ueAccept)
}

func TestDeregistrationByTheNetwork(t *testing.T) {
	for reason, want := range map[gmm.Reason]nas.NetworkDeregistrationRequest{
		gmm.ByOperator:                          {Access: nas.Over3GPP},
		gmm.ReasonOf(nf.ReregistrationRequired): {Access: nas.Over3GPP, ReregistrationRequired: true},
		gmm.ReasonOf(nf.SubscriptionWithdrawn):  {Access: nas.Over3GPP, Cause: nas.CauseServicesNotAllowed},
	} {
		p := connectedPhone(t)
		p.step(gmm.Deregister{Reason: reason})
		p.step(gmm.Deregister{Reason: reason})
		requireEqual(t, p.ue.Serving(), false)
		p.listen()
		requireEqual(t, p.got, []nas.Message{&want})
		p.expect(slices.Concat(left, []string{networkRequest, "Delete", "Release"})...)

		p = idlePhone(t)
		p.idle(supi, gmm.Deregister{Reason: reason})
		p.open(p.serviceRequest(nas.ServiceMobileTerminated))
		requireEqual(t, p.got, []nas.Message{&want})
		p.expect(slices.Concat(left, []string{"Page", "Find", "Store", networkRequest, "Delete", "Release"})...)
	}
}

func TestAUEThatDoesNotHearOfItsDeregistrationIsForgotten(t *testing.T) {
	p := connectedPhone(t)
	p.edit = replacing[*nas.NetworkDeregistrationAccept](nil)
	p.step(gmm.Deregister{Reason: gmm.ByOperator})
	for range 5 {
		p.wait()
	}
	p.expect(slices.Concat(left, slices.Repeat([]string{networkRequest}, 5), []string{"no_answer", "Delete", "Release"})...)

	p = idlePhone(t)
	p.idle(supi, gmm.Deregister{Reason: gmm.ByOperator})
	p.now, p.effects = p.now.Add(30*time.Second), nil
	p.idle(supi, gmm.DeadlinePassed{})
	p.expect("Store", "DeleteAtRouter", "Delete")
}

func TestADeregisteredUEMayRegisterAtOnce(t *testing.T) {
	p := idlePhone(t)
	p.idle(supi, gmm.Deregister{Reason: gmm.ByOperator})
	p.register(nas.InitialRegistration)
	requireEqual(t, p.ue.Serving() && p.records[supi].Leaving == 0, true)
}

func TestAUEAtAnotherAMFIsNotPurged(t *testing.T) {
	p := connectedPhone(t)
	p.step(gmm.Deregister{Reason: gmm.ReasonOf(nf.InitialRegistrationElsewhere)})
	p.expect("Store", "DeleteAtRouter", "Delete", "Release")
}

func TestADeregistrationThatTheRouterMissedIsFinishedLater(t *testing.T) {
	p := connectedPhone(t)
	p.intercept = answering[gmm.DeleteAtRouter](gmm.StoreFailed{Err: errDown})
	p.send(p.deregistrationRequest(true))
	p.goIdle()
	p.intercept, p.now = nil, p.records[supi].Deadline
	p.idle(supi, gmm.DeadlinePassed{})
	last[gmm.DeleteAtRouter](t, p.effects)
	requireEqual(t, len(p.records), 0)
}

func TestImplicitDeregistration(t *testing.T) {
	p := connectedPhone(t)
	after := func(d time.Duration) {
		p.now = p.now.Add(d)
		p.idle(supi, gmm.DeadlinePassed{})
	}
	after(64 * time.Minute) // its node is gone, so it has been idle for no known time
	requireEqual(t, p.records[supi].Connected || p.records[supi].Unreachable, false)
	after(63 * time.Minute)
	p.expect("Store")
	after(time.Minute)
	requireEqual(t, p.records[supi].Unreachable, true)

	p.requestService()
	p.goIdle()
	requireEqual(t, p.records[supi].Unreachable, false)
	after(64 * time.Minute)
	after(64 * time.Minute)
	p.expect(slices.Concat([]string{"Store"}, left, []string{"Delete"})...)
}
