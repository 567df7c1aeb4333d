package gmm_test

import (
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

var transport = &nas.ULNASTransport{PayloadContainerType: nas.SMS, Payload: []byte{1}}

func TestServiceRequestAfterAKill(t *testing.T) {
	p := connectedPhone(t)
	for range 600 { // past the sequence numbers of both directions
		p.downlink()
		p.send(transport)
	}
	requireEqual(t, len(all[gmm.Forward](p.effects)), 600)
	if stores := len(all[gmm.Store](p.effects)); stores > 600/gmm.DownlinkReservation {
		t.Errorf("%d writes for 600 exchanges", stores)
	}
	p.effects, p.sessions = nil, nas.SessionsOf(1, 2, 3)
	request := p.serviceRequest(nas.ServiceData)
	request.Status, request.HasStatus, request.UplinkData, request.HasUplinkData = nas.SessionsOf(1, 2, 4), true, nas.SessionsOf(1, 4), true
	count := p.context.Uplink
	p.open(request)
	requireEqual(t, last[*nas.ServiceAccept](t, p.got), &nas.ServiceAccept{
		Status: nas.SessionsOf(1, 2), HasStatus: true, NotReactivated: nas.SessionsOf(4), HasReactivationResult: true,
	})
	requireEqual(t, last[gmm.Accept](t, p.effects).Context.KgNB, security.KgNB(p.newKey, count))
	p.expect("Find", "Store", "UpdateRouter", "SERVICE ACCEPT")
}

func TestAContainerThatIsNotCiphered(t *testing.T) {
	p := idlePhone(t)
	request := p.serviceRequest(nas.ServiceData)
	request.Container = nas.Encode(&nas.ServiceRequest{Identity: request.Identity, UplinkData: nas.SessionsOf(1), HasUplinkData: true})
	p.connection = p.connect()
	p.uplink(p.protect(security.Protected, nas.Encode(request)))
	requireEqual(t, last[gmm.UpdateRouter](t, p.effects).Activate, nas.SessionsOf(1))
}

func TestAPagedUEGetsANewGUTI(t *testing.T) {
	p := idlePhone(t)
	p.open(p.serviceRequest(nas.ServiceMobileTerminated))
	p.expect("Find", "Store", "UpdateRouter", "SERVICE ACCEPT", "AllocateTMSI", "Store", "CONFIGURATION UPDATE COMMAND", "Store")
	requireEqual(t, p.records[supi].PagingTMSIs(), []nas.TMSI{2})
}

func TestTheNewerConnectionWins(t *testing.T) {
	p := connectedPhone(t)
	old := p.connection
	p.intercept = func(e gmm.Effect) gmm.Event {
		if _, ok := e.(gmm.Store); ok { // the old one writes between the new one's read and write
			p.intercept = nil
			old.step(gmm.DeadlinePassed{})
		}
		return nil
	}
	p.now = p.records[supi].Deadline
	p.requestService()
	p.expect("Find", "Store", "Store", "Find", "Store", "UpdateRouter", "SERVICE ACCEPT")

	for range 2 * gmm.DownlinkReservation {
		old.downlink()
	}
	requireEqual(t, old.released && old.ue.Registration() == nil && len(old.downlinks) == gmm.DownlinkReservation, true)
	p.effects = nil
	old.step(gmm.ConnectionLost{})
	p.step(gmm.Superseded{})
	p.step(gmm.ConnectionLost{})
	p.expect("Release")
}

func TestNothingLeavesThatTheStoreHasNotCovered(t *testing.T) {
	p := connectedPhone(t)
	p.intercept = answering[gmm.Store](gmm.StoreFailed{Err: errDown})
	for range 2 * gmm.DownlinkReservation {
		p.downlink()
	}
	p.listen()
	requireEqual(t, p.released && p.context.Downlink == p.records[supi].Security.Downlink, true)
}

func TestFaultyMessagesGetAStatus(t *testing.T) {
	for plain, cause := range map[string]nas.Cause{
		"\x7e\x00\x01":     nas.CauseMessageTypeNotImplemented,
		"\x7e\x00\x4e":     nas.CauseMessageTypeNotImplemented,
		"\x7e\x00\x4c\x00": nas.CauseInvalidMandatoryInformation,
	} {
		p := connectedPhone(t)
		p.uplink(p.protect(security.ProtectedCiphered, []byte(plain)))
		p.listen()
		requireEqual(t, p.got, []nas.Message{&nas.Status{Cause: cause}})
		requireEqual(t, p.ue.Serving(), true)
	}
}
