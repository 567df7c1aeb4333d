package ngran_test

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/ngap/n2"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

// scriptedAMF has challenged one UE, and has the key that follows from its answer.
type scriptedAMF struct {
	*testing.T
	conn     n2.Conn
	ids      ngap.UEIDs
	security security.Context
}

var capability = nas.SecurityCapability{0xe0, 0x60}

func (a *scriptedAMF) read() ngap.Message {
	pdu, err := a.conn.Read()
	testenv.Must(a, err)
	m, err := ngap.Decode(pdu)
	testenv.Must(a, err)
	return m
}

func (a *scriptedAMF) write(m ngap.Message) {
	pdu, err := ngap.Encode(m)
	testenv.Must(a, err)
	testenv.Must(a, a.conn.Write(pdu, n2.CommonStream))
}

func (a *scriptedAMF) send(h security.HeaderType, m nas.Message) {
	pdu, err := a.security.Protect(security.Downlink, h, nas.Encode(m))
	testenv.Must(a, err)
	a.write(&ngap.DownlinkNASTransport{UEIDs: a.ids, NASPDU: pdu})
}

func (a *scriptedAMF) command(replayed nas.SecurityCapability) {
	a.send(security.ProtectedNewContext, &nas.SecurityModeCommand{Ciphering: uint8(a.security.Ciphering), Integrity: uint8(a.security.Integrity), Capability: replayed})
}

// The tests of the whole AMF show that a UE accepts what is right. These show that it notices what is not.
func TestViolations(t *testing.T) {
	for want, misbehave := range map[string]func(*scriptedAMF){
		"come back as e06000": func(a *scriptedAMF) { a.command(nas.SecurityCapability{0xe0, 0x60, 0}) },
		"NIA0 outside":        func(a *scriptedAMF) { a.security.Integrity = security.NIA0; a.command(capability) },
		"lacks NEA3":          func(a *scriptedAMF) { a.security.Ciphering = security.NEA3; a.command(capability) },
		"integrity check":     func(a *scriptedAMF) { a.security.KAMF[0]++; a.command(capability) },
		"header type 0":       func(a *scriptedAMF) { a.send(security.Plain, &nas.RegistrationAccept{}) },
		"header type 1":       func(a *scriptedAMF) { a.command(capability); a.send(security.Protected, &nas.ServiceAccept{}) },
		"a replay": func(a *scriptedAMF) {
			a.command(capability)
			a.security.Downlink = 0
			a.send(security.ProtectedCiphered, &nas.ServiceAccept{})
		},
		"K_gNB": func(a *scriptedAMF) {
			a.command(capability)
			a.write(&ngap.InitialContextSetupRequest{
				UEIDs: a.ids, GUAMI: nas.GUAMI{PLMN: plmn}, AllowedNSSAI: []nas.SNSSAI{nas.NewSNSSAI(1, nas.NoSD)},
				SecurityCapabilities: ngap.SecurityCapabilitiesFromNAS(capability), SecurityKey: ngap.Key(security.KgNB(a.security.KAMF, 1)),
			})
		},
		"NH": func(a *scriptedAMF) {
			a.command(capability)
			a.write(&ngap.PathSwitchRequestAcknowledge{
				UEIDs: a.ids, SecurityContext: ngap.SecurityContext{NCC: 2}, AllowedNSSAI: []nas.SNSSAI{nas.NewSNSSAI(1, nas.NoSD)},
				Sessions: []ngap.Session{{ID: 1, Transfer: []byte{0}}},
			})
		},
	} {
		t.Run(want, func(t *testing.T) {
			violations := make(chan *ngran.Violation, 2)
			misbehave(challenge(t, func(v *ngran.Violation) { violations <- v }))
			select {
			case v := <-violations:
				if !strings.Contains(v.Error(), want) {
					t.Error(v)
				}
			case <-time.After(testenv.Timeout):
				t.Error("the UE has noticed nothing")
			}
		})
	}
}

var plmn = nas.PLMN{MCC: "001", MNC: "01"}

func challenge(t *testing.T, onViolation func(*ngran.Violation)) *scriptedAMF {
	const supi = "imsi-001010000000001"
	address := "unix://" + filepath.Join(t.TempDir(), "n2")
	listener, err := n2.Listen(address)
	testenv.Must(t, err)
	defer listener.Close()
	g, err := ngran.Dial(t.Context(), address, ngran.GNBConfig{TAI: nas.TAI{PLMN: plmn}, OnViolation: onViolation})
	testenv.Must(t, err)
	t.Cleanup(g.Close)
	a, usim := &scriptedAMF{T: t}, security.NewMilenage(security.Key128{1}, security.Key128{2})
	a.conn, err = listener.Accept()
	testenv.Must(t, err)
	t.Cleanup(func() { a.conn.Close() })

	go g.NewUE(ngran.UEConfig{SUPI: supi, USIM: usim, Capability: capability}).Register(t.Context(), nas.InitialRegistration) //nolint:errcheck // it is never accepted
	a.ids = ngap.UEIDs{AMF: 1, RAN: a.read().(*ngap.InitialUEMessage).RAN}
	v, network, abba := usim.Vector([16]byte{3}, 1, security.SeparationBit), security.ServingNetworkName(plmn.MCC, plmn.MNC), []byte{0, 0}
	a.send(security.Plain, &nas.AuthenticationRequest{ABBA: abba, RAND: v.RAND[:], AUTN: v.AUTN[:]})
	a.read()
	kseaf := security.KSEAF(security.KAUSF(v.CK, v.IK, network, v.AUTN), network)
	a.security = security.Context{KAMF: security.KAMF(kseaf, supi, abba), Ciphering: security.NEA2, Integrity: security.NIA2}
	return a
}
