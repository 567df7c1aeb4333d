package analyze

import (
	"bytes"
	"io"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/capture"
	"github.com/amf-router/amf-router/internal/tools/report"
)

const sessionAccept = "2e0501c2 11 0001 00 06 060064060032 2905 010a2d0002 2504 036f6169"

func sessions() *script {
	s := newScript()
	s.register(suci(1))
	s.accept(1)
	s.establish(slice2, "oai")
	s.answerSM("2e0501c1ffff", nas.CausePayloadNotForwarded)
	s.establish(slice1, "oai")
	s.answerSM(sessionAccept, 0)
	s.fromGNB(&ngap.PDUSessionResourceSetupResponse{UEIDs: s.ids, Failed: []ngap.Session{{ID: 5, Transfer: []byte{0x00, 0xb0}}}})
	s.establish(slice1, "ims")
	s.answerSM("2e0501c31b", 0)
	s.establish(slice1, "oai")
	s.establish(slice1, "oai")
	s.register(suci(2))
	s.down(&nas.RegistrationReject{Cause: nas.CauseServicesNotAllowed})
	return s
}

func TestEachRequestIsPairedWithItsEnd(t *testing.T) {
	expect(t, sessions().read(t, ""), []string{
		"1 registration accepted [1 2]",
		"1 session_establishment rejected #90 [3 4]",
		"1 session_establishment accepted [5 6] 10.45.0.2",
		"1 session_resource_setup rejected #22 [7]",
		"1 session_establishment rejected #27 [8 9]",
		"1 session_establishment unanswered [10]",
		"2 registration rejected #7 [12 13]",
	}, "asked for slice 2; its REGISTRATION ACCEPT in frame 2 allowed only 1", "accepted only for oai in slice 1", "before any challenge")
}

func TestAFailedSetupIsComparedWithALaterAnswer(t *testing.T) {
	s := newScript()
	s.setUp(1, "", nas.PLMN{MCC: "999", MNC: "70"})
	s.fromAMF(&ngap.NGSetupFailure{Cause: ngap.CauseUnknownPLMN})
	s.gnb++
	s.setUp(2, "", plmn)
	s.fromAMF(&ngap.NGSetupResponse{AMFName: "amf", GUAMIs: []nas.GUAMI{{PLMN: plmn}}, PLMNs: []ngap.PLMNSlices{{PLMN: plmn, Slices: []nas.SNSSAI{slice1}}}})
	expect(t, s.read(t, ""), []string{"ng_setup rejected #4 [1 2]", "ng_setup accepted [3 4]"}, "offered PLMN 999-70; the AMF's NGSetupResponse in frame 4 has only 001-01")
}

func TestAUEIsFollowed(t *testing.T) {
	s := newScript()
	s.accept(7) // the capture begins midway
	s.connect(&nas.ServiceRequest{Identity: nas.MobileIdentity{Type: nas.IdentitySTMSI, STMSI: guti(7).STMSI()}})
	s.down(&nas.ServiceReject{Cause: nas.CauseIdentityNotDerived})
	s.register(suci(1))
	s.register(nas.MobileIdentity{Type: nas.IdentityGUTI, GUTI: guti(7)})
	s.up(&nas.IdentityResponse{Identity: suci(1)})
	s.accept(8)

	sessions, container := []ngap.Session{{ID: 5, Transfer: []byte{0}}}, []byte{1, 2, 3}
	s.fromGNB(&ngap.HandoverRequired{UEIDs: s.ids, Sessions: sessions, SourceToTarget: container,
		Target: ngap.Target{NodeID: ngap.RANNodeID{PLMN: plmn, ID: 2, Bits: 32}, TAI: location.TAI}})
	s.gnb, s.ids = 2, ngap.UEIDs{AMF: 50, RAN: 1}
	s.fromAMF(&ngap.HandoverRequest{AMF: 50, SourceToTarget: container, GUAMI: guti(0).GUAMI, AllowedNSSAI: []nas.SNSSAI{slice1},
		Sessions: []ngap.SessionRequest{{ID: 5, SNSSAI: slice1, Transfer: []byte{0}}}})
	s.fromGNB(&ngap.HandoverNotify{UEIDs: s.ids, Location: location})
	s.up(&nas.DeregistrationRequest{SwitchOff: true, Access: nas.Over3GPP, Identity: suci(1)})

	s.register(nas.MobileIdentity{Type: nas.IdentityGUTI, GUTI: guti(8)}) // another UE with that 5G-TMSI
	s.up(&nas.IdentityResponse{Identity: suci(2)})
	s.accept(9)
	expect(t, s.read(t, ""), []string{
		"1 registration accepted [1]", "1 service_request rejected #9 [2 3]", "1 registration unanswered [4]", "1 registration accepted [5 7]",
		"1 handover accepted [8 10]", "1 deregistration accepted [11]", "2 registration accepted [12 14]",
	}, "got its 5G-GUTI in frame 1")
}

func TestAnAcceptThatTheCaptureLacks(t *testing.T) {
	s := newScript()
	s.register(suci(1))
	s.up(&nas.RegistrationComplete{})
	expect(t, s.read(t, ""), []string{"1 registration accepted [1 2]"}, "lacks the REGISTRATION ACCEPT")
}

func TestMoreUEsThanMemoryHolds(t *testing.T) {
	const ues = activeUEs + 10
	s := newScript()
	for i := range ues + 1 {
		s.register(suci(i % ues))
		s.accept(nas.TMSI(i))
	}
	r := readCapture(t, s.file.Bytes(), Options{})
	c := contractOf(t, r)
	if r.spool.file == nil || len(c.UEs) != ues || len(c.UEs[0].Procedures) != 2 || len(c.UEs[ues-1].Procedures) != 1 || len(c.Warnings) != 1 {
		t.Errorf("%d UEs, the first %+v; warnings %q", len(c.UEs), c.UEs[0], c.Warnings)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sessions().file.Bytes())
	f.Add(ciphered(2).file.Bytes())
	keys := must(ParseKeys("keys", []byte(sharedKeys)))
	f.Fuzz(func(t *testing.T, file []byte) {
		source, err := capture.NewReader(bytes.NewReader(file))
		if err != nil {
			return
		}
		if r, err := Read(source, Options{Keys: keys, Ladders: true}); err == nil {
			defer r.Close()
			contractOf(t, r)
			testenv.Must(t, r.Text(report.NewPrinter(io.Discard, false)))
			testenv.Must(t, r.HTML(io.Discard, ""))
		}
	})
}
