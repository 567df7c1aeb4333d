package analyze

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/capture"
)

const sampleK, sampleOPc = "465B5CE8B199B49FAA5F0A2EE238A6BC", "E8ED289DEBA952E4283B54E88E6183CA"

var (
	plmn           = nas.PLMN{MCC: "001", MNC: "01"}
	slice1, slice2 = nas.NewSNSSAI(1, nas.NoSD), nas.NewSNSSAI(2, nas.NoSD)
	location       = ngap.UserLocation{RAT: ngap.NR, TAI: nas.TAI{PLMN: plmn, TAC: 1}, Cell: ngap.CGI{PLMN: plmn}}
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// script writes a capture, with a second between its frames.
type script struct {
	file   bytes.Buffer
	writer capture.Writer
	frames int64
	gnb    byte

	ids      ngap.UEIDs
	security *security.Context
}

func newScript() *script {
	s := &script{gnb: 1}
	s.writer = must(capture.NewWriter(&s.file))
	return s
}

func (s *script) pdu(uplink bool, octets []byte) {
	s.frames++
	p := capture.Packet{
		Time: time.Unix(s.frames, 0), Dissector: capture.NGAP, Octets: octets,
		From: netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, s.gnb}), 9487), To: netip.MustParseAddrPort("192.0.2.100:38412"),
	}
	if !uplink {
		p.From, p.To = p.To, p.From
	}
	if err := s.writer.Write(p); err != nil {
		panic(err)
	}
}

func (s *script) fromGNB(m ngap.Message) { s.pdu(true, must(ngap.Encode(m))) }
func (s *script) fromAMF(m ngap.Message) { s.pdu(false, must(ngap.Encode(m))) }

func (s *script) protect(d security.Direction, m nas.Message) []byte {
	if s.security == nil {
		return nas.Encode(m)
	}
	header := security.ProtectedCiphered
	if m.MessageType() == nas.TypeSecurityModeCommand {
		header = security.ProtectedNewContext
	}
	return must(s.security.Protect(d, header, nas.Encode(m)))
}

func (s *script) connect(m nas.Message) {
	s.ids, s.security = ngap.UEIDs{AMF: s.ids.AMF + 1, RAN: s.ids.RAN + 1}, nil
	s.fromGNB(&ngap.InitialUEMessage{RAN: s.ids.RAN, NASPDU: nas.Encode(m), Location: location})
}

func (s *script) up(m nas.Message) {
	s.fromGNB(&ngap.UplinkNASTransport{UEIDs: s.ids, NASPDU: s.protect(security.Uplink, m), Location: location})
}

func (s *script) down(m nas.Message) {
	s.fromAMF(&ngap.DownlinkNASTransport{UEIDs: s.ids, NASPDU: s.protect(security.Downlink, m)})
}

func suci(msin int) nas.MobileIdentity {
	return nas.MobileIdentity{Type: nas.IdentitySUCI, SUCI: nas.SUCI{PLMN: plmn, Output: fmt.Sprintf("%010d", msin)}}
}

func guti(tmsi nas.TMSI) nas.GUTI {
	return nas.GUTI{GUAMI: nas.GUAMI{PLMN: plmn, AMFID: 0x020040}, TMSI: tmsi}
}

func (s *script) register(id nas.MobileIdentity) {
	s.connect(&nas.RegistrationRequest{Type: nas.InitialRegistration, Identity: id})
}

func (s *script) accept(tmsi nas.TMSI) {
	s.down(&nas.RegistrationAccept{Access: nas.Over3GPP, GUTI: guti(tmsi), Allowed: []nas.SNSSAI{slice1}})
}

func (s *script) establish(slice nas.SNSSAI, dnn nas.DNN) {
	s.up(&nas.ULNASTransport{PayloadContainerType: nas.N1SM, Payload: must(nas.ParseHex("2e0501c1ffff")), SNSSAI: slice, DNN: dnn})
}

func (s *script) answerSM(digits string, cause nas.Cause) {
	s.down(&nas.DLNASTransport{PayloadContainerType: nas.N1SM, Payload: must(nas.ParseHex(digits)), Cause: cause})
}

func (s *script) setUp(id uint32, name string, offered nas.PLMN) {
	s.fromGNB(&ngap.NGSetupRequest{NodeID: ngap.RANNodeID{PLMN: plmn, ID: id, Bits: 32}, Name: name,
		SupportedTAs: []ngap.SupportedTA{{TAC: 1, PLMNs: []ngap.PLMNSlices{{PLMN: offered, Slices: []nas.SNSSAI{slice1}}}}}})
}

func (s *script) read(t testing.TB, keys string) *Report {
	options := Options{Ladders: true}
	if keys != "" {
		options.Keys = must(ParseKeys("keys", []byte(keys)))
	}
	return readCapture(t, s.file.Bytes(), options)
}

func readCapture(t testing.TB, file []byte, options Options) *Report {
	r, err := Read(must(capture.NewReader(bytes.NewReader(file))), options)
	testenv.Must(t, err)
	t.Cleanup(r.Close)
	return r
}

// contract is the JSON as a program reads it.
type contract struct {
	Warnings  []string
	GNBs, UEs []struct {
		SUPI       string
		Procedures []struct {
			Procedure, Outcome, DNN, Address string
			Cause                            int
			Frames                           []int
			Findings                         []string
		}
	}
}

func contractOf(t testing.TB, r *Report) (c contract) {
	var text bytes.Buffer
	testenv.Must(t, r.JSON(&text))
	testenv.Must(t, json.Unmarshal(text.Bytes(), &c))
	return c
}

// expect compares a line for each procedure, and looks for each phrase in the findings and warnings.
func expect(t *testing.T, r *Report, want []string, phrases ...string) {
	t.Helper()
	c := contractOf(t, r)
	got, sentences := []string{}, c.Warnings
	for _, subject := range append(c.GNBs, c.UEs...) {
		for _, p := range subject.Procedures {
			got = append(got, join(" ", strings.TrimPrefix(subject.SUPI, "imsi-00101000000000"), p.Procedure, p.Outcome, given("#%d", p.Cause), fmt.Sprint(p.Frames), p.Address))
			sentences = append(sentences, p.Findings...)
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	for _, phrase := range phrases {
		if text := strings.Join(sentences, "\n"); !strings.Contains(text, phrase) {
			t.Errorf("%q is not in:\n%s", phrase, text)
		}
	}
}
