package ngap_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func octets(text string) []byte {
	b, err := nas.ParseHex(text)
	if err != nil {
		panic(err)
	}
	return b
}

func requireEqual[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateComparable(nas.SNSSAI{}), cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("(-want +got)\n%.3000s", diff)
	}
}

func encode(t testing.TB, m ngap.Message) []byte {
	t.Helper()
	pdu, err := ngap.Encode(m)
	testenv.Must(t, err)
	return pdu
}

func decode(t testing.TB, pdu []byte) ngap.Message {
	t.Helper()
	m, err := ngap.Decode(pdu)
	testenv.Must(t, err)
	return m
}

func TestEveryMessageSurvivesARoundTrip(t *testing.T) {
	covered := map[ngap.Kind]bool{}
	for _, e := range examples {
		kind := ngap.KindOf(e.message)
		covered[kind] = true
		t.Run(kind.String(), func(t *testing.T) {
			t.Parallel() // The examples share values, so the race detector sees an encoder that writes.
			requireEqual(t, "*ngap."+kind.String(), fmt.Sprintf("%T", e.message))
			requireEqual(t, decode(t, encode(t, e.message)), e.message)
		})
	}
	for i := range 256 * 3 {
		if kind := (ngap.Kind{Procedure: ngap.Procedure(i / 3), Outcome: ngap.Outcome(i % 3)}); kind.Known() != covered[kind] {
			t.Errorf("%s has no example", kind)
		}
	}
}

// The lengths of the NAS PDU, of its IE and of the message each cross every
// boundary of X.691 11.9.
func TestLengthsAndFragments(t *testing.T) {
	for _, boundary := range []int{128, 16 << 10, 32 << 10, 64 << 10, 80 << 10} {
		for size := boundary - 40; size <= boundary+1; size++ {
			m := &ngap.DownlinkNASTransport{UEIDs: ngap.UEIDs{AMF: 1, RAN: 2}, NASPDU: bytes.Repeat([]byte{1, 2, 3}, size)[:size]}
			want := pdu("00 04 40", amfID, ranID, ie(38, ngap.Reject, open(m.NASPDU)))
			input := bytes.Clone(want)
			got := decode(t, input).(*ngap.DownlinkNASTransport)
			if !bytes.Equal(encode(t, m), want) || !bytes.Equal(got.NASPDU, m.NASPDU) || !bytes.Equal(input, want) {
				t.Fatalf("a NAS PDU of %d octets", size)
			}
		}
	}
}

func TestAListComesInFragments(t *testing.T) {
	for _, size := range []int{127, 128, 16 << 10, 16<<10 + 1, 64 << 10} {
		m := &ngap.NGResetAcknowledge{Connections: make([]ngap.OptionalIDs, size)}
		m.Connections[size-1] = ids.Optional()
		got := decode(t, encode(t, m)).(*ngap.NGResetAcknowledge).Connections
		requireEqual(t, len(got), size)
		requireEqual(t, got[size-1], ids.Optional())
	}
}

func TestEncodeRefusesWhatIsOutOfRange(t *testing.T) {
	for want, m := range map[string]ngap.Message{
		"IE 10: 1099511627776 is not from 0 to 1099511627775": &ngap.DownlinkNASTransport{UEIDs: ngap.UEIDs{AMF: 1 << 40}},

		"a list has 0 items, not 1 to 16":  &ngap.Paging{},
		"a list has 17 items, not 1 to 16": &ngap.Paging{TAIs: make([]nas.TAI, 17)},
		"1024 does not fit in 10 bits":     &ngap.Paging{STMSI: nas.STMSI{Set: 1024}},
		"is not an MCC and an MNC":         &ngap.Paging{TAIs: make([]nas.TAI, 1)},
		"9 is not from 1 to 8":             &ngap.Paging{TAIs: []nas.TAI{tai}, Priority: 9},
		"neither NR nor E-UTRA":            &ngap.HandoverNotify{},
		"0 is not from 1 to 150":           &ngap.NGSetupResponse{},
		"0 is not from 22 to 32":           &ngap.NGSetupRequest{NodeID: ngap.RANNodeID{PLMN: plmn}},
		"an S-NSSAI is absent":             &ngap.PDUSessionResourceSetupRequest{Sessions: make([]ngap.SessionRequest, 1)},
		"IE 84: it is empty":               &ngap.UplinkRANStatusTransfer{},
	} {
		if got, err := ngap.Append([]byte{7}, m); err == nil || !strings.Contains(err.Error(), want) || len(got) != 1 {
			t.Errorf("got %x and %v, want %q", got, err, want)
		}
	}
}

func TestKeysAreNeverShown(t *testing.T) {
	m := &ngap.InitialContextSetupRequest{SecurityKey: key}
	asJSON, err := json.Marshal(m)
	testenv.Must(t, err)
	if text := fmt.Sprintf("%v %#v %x %d %s", m, m, key, nextHop, asJSON); strings.Contains(text, "a7") || strings.Contains(text, "167") {
		t.Error(text)
	}
}

func TestIDsOfEveryMessage(t *testing.T) {
	for _, e := range examples {
		got, fields := ngap.IDsOf(e.message), strings.ToUpper(e.fields)
		if ngap.KindOf(e.message).Procedure != ngap.ProcNGReset {
			requireEqual(t, got.HasAMF, strings.Contains(fields, fmt.Sprint("AMF_UE_NGAP_ID=", got.AMF)))
			requireEqual(t, got.HasRAN, strings.Contains(fields, fmt.Sprint("RAN_UE_NGAP_ID=", got.RAN)))
		}
	}
}

func TestNames(t *testing.T) {
	requireEqual(t, fmt.Sprint(ngap.CauseUserInactivity, ngap.NewCause(ngap.NAS, 99), ngap.Cause(0), gnbID, ngap.MOData),
		"radioNetwork/user-inactivity nas/99 none gNB 999-70 2796203/22 mo-Data")
	testenv.Must(t, ngap.ValidateName("amf-1.lab (A)"))
	for _, name := range []string{"", "amf_1", "é", strings.Repeat("a", 151)} {
		if ngap.ValidateName(name) == nil {
			t.Errorf("%q passes", name)
		}
	}
}

// Whatever comes, it is a message or an Error whose reply can be sent, and a
// message that can be encoded again keeps its meaning.
func FuzzDecode(f *testing.F) {
	for _, e := range examples {
		f.Add(encode(f, e.message))
	}
	for _, c := range faults {
		f.Add(c.pdu)
	}
	f.Fuzz(checkDecode)
}

func checkDecode(t *testing.T, pdu []byte) {
	m, err := ngap.Decode(pdu)
	if e, ok := errors.AsType[*ngap.Error](err); !ok && (err != nil || m == nil) {
		t.Fatalf("got %v and %v", m, err)
	} else if ok && e.Reply() != nil {
		decode(t, encode(t, e.Reply()))
	}
	if m == nil {
		return
	}
	if again, err := ngap.Encode(m); err == nil {
		requireEqual(t, encode(t, decode(t, again)), again)
	}
}

func TestEveryCutAndFlippedBit(t *testing.T) {
	for _, e := range examples {
		pdu := encode(t, e.message)
		for i := range 8 * len(pdu) {
			flipped := bytes.Clone(pdu)
			flipped[i/8] ^= 1 << (i % 8)
			checkDecode(t, flipped)
			if m, _ := ngap.Decode(pdu[:i/8]); m != nil {
				t.Fatalf("%d octets of %x decode", i/8, pdu)
			}
		}
	}
}

func BenchmarkCodec(b *testing.B) {
	for _, m := range []ngap.Message{
		&ngap.UplinkNASTransport{UEIDs: ids, NASPDU: make([]byte, 60), Location: inNR},
		&ngap.DownlinkNASTransport{UEIDs: ids, NASPDU: make([]byte, 60)},
		&ngap.PDUSessionResourceSetupRequest{UEIDs: ids, Sessions: toSetUp[:1], UEAMBR: ambr},
	} {
		pdu := encode(b, m)
		b.Run("decode/"+ngap.KindOf(m).String(), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, _ = ngap.Decode(pdu)
			}
		})
		b.Run("encode/"+ngap.KindOf(m).String(), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, _ = ngap.Append(pdu[:0], m)
			}
		})
	}
}
