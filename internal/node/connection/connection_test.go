package connection

import (
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
)

const (
	bothDeactivated = "end 1/101 DEACTIVATED, 2/102 DEACTIVATED"
	releaseAtSource = "1< UEContextReleaseCommand"
)

func settingUp(t *testing.T) *rig {
	r := initial(t)
	r.expect(Accept{NAS: []byte{1}, Context: &ueContext, Allowed: []nas.SNSSAI{slice}}, "1< InitialContextSetupRequest")
	return r
}

func TestAMBRGoesWithTheFirstSession(t *testing.T) {
	r := settingUp(t)
	r.expect(from(source, &ngap.InitialContextSetupResponse{UEIDs: atSource}))
	r.expect(n2(9, nf.N2SetupRequest), "1< PDUSessionResourceSetupRequest") // one that fails does not count
	r.expect(from(source, &ngap.PDUSessionResourceSetupResponse{UEIDs: atSource, Failed: sessions(9)}), "report 9/109 PDU_RES_SETUP_FAIL")
	for i, want := range []ngap.AMBR{ueContext.AMBR, {}} {
		r.expect(n2(nas.PDUSessionID(1+i), nf.N2SetupRequest), "1< PDUSessionResourceSetupRequest")
		if got := r.sent[0].(*ngap.PDUSessionResourceSetupRequest).UEAMBR; got != want {
			t.Errorf("session %d has the UE-AMBR %v, want %v", 1+i, got, want)
		}
	}
}

func TestNothingOvertakesTheAccept(t *testing.T) {
	const sent = "1< DownlinkNASTransport"
	waiting := func() *rig {
		r := settingUp(t)
		r.expect(Downlink{NAS: []byte{2}})
		if r.Takes(false) {
			t.Error("the router's downlinks do not wait")
		}
		return r
	}
	waiting().expect(from(source, &ngap.InitialContextSetupResponse{UEIDs: atSource}), sent)
	waiting().expect(Release{}, sent, releaseAtSource)

	r := waiting()
	r.expect(from(source, &ngap.UplinkNASTransport{UEIDs: atSource}), sent, "Uplink")
	if r.Takes(true) || !r.Takes(false) {
		t.Error("once the UE has answered, only N2 information waits")
	}
}

func TestContextSetupFails(t *testing.T) {
	settingUp(t).expect(from(source, &ngap.InitialContextSetupFailure{UEIDs: atSource}), "context_setup_failed", releaseAtSource)
	settingUp(t).timeOut("context_setup_unanswered", releaseAtSource)
	initial(t).timeOut(releaseAtSource)
}

func TestReleaseDeactivatesWhatIsActive(t *testing.T) {
	request := from(source, &ngap.UEContextReleaseRequest{UEIDs: atSource, Cause: ngap.CauseUserInactivity})
	r := established(t)
	r.expect(from(source, &ngap.PDUSessionResourceNotify{UEIDs: atSource, Released: sessions(1)}), "report 1/101 PDU_RES_NTY_REL")
	r.expect(request, releaseAtSource)
	r.expect(request)
	r.expect(from(source, &ngap.UplinkNASTransport{UEIDs: atSource}))
	r.expect(from(source, &ngap.UEContextReleaseComplete{UEIDs: atSource}), "end 2/102 DEACTIVATED")

	r = established(t)
	r.expect(Release{}, releaseAtSource)
	r.timeOut(bothDeactivated)

	established(t).expect(Lost{source, atSource.AMF}, bothDeactivated)
	established(t).expect(from(source, &ngap.ErrorIndication{OptionalIDs: atSource.Optional(), Cause: ngap.CauseUnknownLocalUENGAPID}),
		"error_indication", bothDeactivated)
}

func TestOnlyTheServingGNBActsOnAUE(t *testing.T) {
	r := established(t)
	r.expect(from(stranger, &ngap.UEContextReleaseRequest{UEIDs: atSource}), "inconsistent_ue_ids", "3< ErrorIndication")
	r.expect(from(source, &ngap.UEContextReleaseRequest{UEIDs: ngap.UEIDs{AMF: atSource.AMF, RAN: 7}}), "inconsistent_ue_ids", "1< ErrorIndication")
	r.expect(from(source, &ngap.HandoverNotify{UEIDs: atSource}), "unexpected_message", "1< ErrorIndication")
	r.expect(Lost{stranger, atSource.AMF})
	r.expect(from(source, &ngap.UplinkNASTransport{UEIDs: atSource, Location: cell(2)}), "Uplink")
	if r.Location() != cell(2) {
		t.Errorf("the location is %v", r.Location())
	}
}

func TestASessionIsSetUpOnce(t *testing.T) {
	r, again := established(t), n2(1, nf.N2SetupRequest)
	r.expect(again)
	again.NAS = []byte{1}
	r.expect(again, "1< DownlinkNASTransport")
	again.Session.Generation = 7
	r.expect(again, "1< PDUSessionResourceReleaseCommand", "1< PDUSessionResourceSetupRequest")
	r.expect(from(source, &ngap.PDUSessionResourceReleaseResponse{UEIDs: atSource, Sessions: sessions(1)}))
}

func TestAnswersNameTheSessionThatWasAsked(t *testing.T) {
	r, successor := established(t), n2(1, nf.N2SetupRequest)
	successor.Session.Generation = 7
	r.expect(n2(1, nf.N2ReleaseCommand), "1< PDUSessionResourceReleaseCommand")
	r.expect(successor, "1< PDUSessionResourceSetupRequest")
	r.expect(from(source, &ngap.PDUSessionResourceReleaseResponse{UEIDs: atSource, Sessions: sessions(1)}), "report 1/101 PDU_RES_REL_RSP")
	r.expect(from(source, &ngap.PDUSessionResourceSetupResponse{UEIDs: atSource, Sessions: sessions(1, 1, 0, 16)}), "report 1/7 PDU_RES_SETUP_RSP")
	r.expect(n2(1, nf.N2ReleaseCommand))
	r.expect(SessionsEnded{[]Session{{ID: 1, Generation: 101}}})
	r.expect(SessionsEnded{[]Session{{ID: 1, Generation: 7}}}, "1< PDUSessionResourceReleaseCommand")
}

func TestModification(t *testing.T) {
	r := established(t)
	r.expect(n2(1, n2ModifyRequest), "1< PDUSessionResourceModifyRequest")
	r.expect(from(source, &ngap.PDUSessionResourceModifyResponse{UEIDs: atSource, Sessions: sessions(1), Failed: sessions(2)}),
		"report 1/101 PDU_RES_MOD_RSP, 2/102 PDU_RES_MOD_FAIL")
	r.expect(from(source, &ngap.PDUSessionResourceModifyIndication{UEIDs: atSource, Sessions: sessions(1, 2)}),
		"ask 1/101 PDU_RES_MOD_IND, 2/102 PDU_RES_MOD_IND")
	r.expect(answer(n2(2, n2ModifyConfirm)), "1< PDUSessionResourceModifyConfirm")
	if m := r.sent[0].(*ngap.PDUSessionResourceModifyConfirm); listed(m.Sessions) != nas.SessionsOf(2) || listed(m.Failed) != nas.SessionsOf(1) {
		t.Errorf("confirmed %v, failed %v", m.Sessions, m.Failed)
	}
	r.expect(n2(1, "OTHER"), "n2_information_unknown")
}

func TestNRPPaAndRadioCapability(t *testing.T) {
	r := established(t)
	r.expect(Downlink{N2: nf.N2Info{Type: nf.N2NRPPaPDU, Data: []byte{1}}, RoutingID: "lmf"}, "1< DownlinkUEAssociatedNRPPaTransport")
	r.expect(from(source, &ngap.UplinkUEAssociatedNRPPaTransport{UEIDs: atSource}), "NRPPa")
	r.expect(from(source, &ngap.UERadioCapabilityInfoIndication{UEIDs: atSource, RadioCapability: make([]byte, MaxRadioCapability)}), "RadioCapability")
	r.expect(from(source, &ngap.UERadioCapabilityInfoIndication{UEIDs: atSource, RadioCapability: make([]byte, MaxRadioCapability+1)}))
	r.expect(from(source, &ngap.NASNonDeliveryIndication{UEIDs: atSource, Cause: ngap.CauseRadioConnectionWithUELost}), "nas_not_delivered")
}
