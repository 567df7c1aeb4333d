package security

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// observer follows the NAS security of UERANSIM's sample subscriber from outside.
type observer struct {
	*testing.T
	usim      *Milenage
	challenge Vector
	context   Context
	kgnb      Key
	verified  int
}

const recordedNetwork = "5G:mnc070.mcc999.3gppnetwork.org"

func TestRecordingsOfUERANSIMWithOpen5GS(t *testing.T) {
	for name, macs := range map[string]int{"ueransim-open5gs.ngap.txt": 35, "ueransim-open5gs-nea2.ngap.txt": 28} {
		text, err := os.ReadFile(testenv.Shared(t, "testdata/real/"+name))
		testenv.Must(t, err)
		o := observer{T: t, usim: NewMilenage(
			Key128(octets(t, "465B5CE8B199B49FAA5F0A2EE238A6BC")), Key128(octets(t, "E8ED289DEBA952E4283B54E88E6183CA")))}
		for line := range strings.Lines(string(text)) {
			side, digits, _ := strings.Cut(strings.TrimSpace(line), " ")
			if d, isPDU := map[string]Direction{"UL": Uplink, "DL": Downlink}[side]; isPDU {
				o.ngap(d, octets(t, digits))
			}
		}
		if o.verified != macs {
			t.Errorf("%s: %d MACs verify, want %d", name, o.verified, macs)
		}
	}
	if got := ServingNetworkName("999", "70"); got != recordedNetwork {
		t.Errorf("the serving network is %s", got)
	}
}

// ngap finds the NAS PDU by its first octets, and by its length before them.
func (o *observer) ngap(d Direction, pdu []byte) {
	const initialContextSetupRequest = "\x00\x0e"
	if bytes.HasPrefix(pdu, []byte(initialContextSetupRequest)) && !bytes.Contains(pdu, o.kgnb[:]) {
		o.Errorf("%x has another K_gNB", pdu)
	}
	for i := 1; i+1 < len(pdu); i++ {
		if end := i + int(pdu[i-1]); pdu[i] == epd5GMM && pdu[i+1] <= 4 && end <= len(pdu) {
			o.nas(d, pdu[i:end], pdu[1] == 15 /* InitialUEMessage */)
			i = end
		}
	}
}

func (o *observer) nas(d Direction, pdu []byte, initial bool) {
	m, err := Split(pdu)
	testenv.Must(o, err)
	v, plain := o.challenge, m.Body
	if m.Header == ProtectedNewContext {
		kseaf := KSEAF(KAUSF(v.CK, v.IK, recordedNetwork, v.AUTN), recordedNetwork)
		o.context = Context{KAMF: KAMF(kseaf, "imsi-999700000000001", []byte{0, 0}), Ciphering: Ciphering(plain[3] >> 4), Integrity: Integrity(plain[3] & 7)}
	}
	var n Count
	if m.Header != Plain {
		if plain, n, err = o.context.Unprotect(d, pdu); err != nil || plain[0] != epd5GMM {
			o.Fatalf("%x gives %x: %v", pdu, plain, err)
		}
		o.verified++
		if initial || m.Header == ProtectedCipheredNewContext {
			o.kgnb = KgNB(o.context.KAMF, n)
		}
	}
	switch plain[2] {
	case 0x56: // AUTHENTICATION REQUEST
		o.challenge, _, err = o.usim.Verify([16]byte(plain[8:]), [16]byte(plain[26:]))
	case 0x57: // AUTHENTICATION RESPONSE
		if RESStar(v.CK, v.IK, recordedNetwork, v.RAND, v.RES[:]) != [16]byte(plain[5:]) {
			o.Errorf("%x has another RES*", plain)
		}
	case 0x59: // AUTHENTICATION FAILURE
		_, err = o.usim.Resynchronise(v.RAND, [14]byte(plain[6:]))
	case 0x4c: // SERVICE REQUEST
		if whole := o.context.CipherContainer(d, n, plain[16:]); !bytes.HasPrefix(whole, plain[:13]) {
			o.Errorf("the container of %x holds %x", plain, whole)
		}
	}
	testenv.Must(o, err)
}
