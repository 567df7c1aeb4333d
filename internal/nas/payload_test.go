package nas_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
)

func payloadsOf(t *testing.T, message string) []nas.Payload {
	t.Helper()
	payloads, err := nas.AppendPayloads(nil, octets(message))
	requireError(t, err, "")
	return payloads
}

// verdicts says of each payload how it is refused, or else what it holds.
func verdicts(payloads []nas.Payload) string {
	var words []string
	for _, p := range payloads {
		if p.Fault != nil {
			words = append(words, fmt.Sprintf("%s #%d", p.Fault.Clause, p.Fault.Cause))
		} else {
			words = append(words, fmt.Sprintf("%s %x", p.PayloadContainerType.Label(), p.Payload))
		}
	}
	return strings.Join(words, ", ")
}

func TestClause7(t *testing.T) {
	const routed = "n1_sm " + establishment
	for carrier, cases := range map[nas.Carrier][]struct{ name, message, want string }{
		nas.InTransport: {
			{"nothing", "", "7.2.1 #0"},
			{"no message type", "7e00", "7.2.1 #0"},
			{"spare bits", "7ef067 f2 0001 aa", "sms aa"},
			{"PDU session 0 is for the rules", n1sm + "1200", routed},
			{"PDU session 16 is for the rules", n1sm + "1210", routed},
			{"another procedure", "7e0041", "7.4 #97"},
			{"wrong direction", "7e0068 02 0001 aa", "7.4 #97"},
			{"status", "7e006460", "5.4.6.3 #0"},
			{"status without a cause", "7e0064", "5.4.6.3 #0"},
			{"no container", "7e0067", "7.5.1 #96"},
			{"half a length", "7e0067 01 00", "7.5.1 #96"},
			{"payload cut short", "7e0067 01 0020 2e0501", "7.5.1 #96"},
			{"empty payload", "7e0067 02 0000", "7.5.1 #96"},
			{"type 0", "7e0067 00 0001 aa", "7.5.1 #96"},
			{"type 13", "7e0067 0d 0001 aa", "7.5.1 #96"},
			{"event notification", "7e0067 0a 0003 010000", "7.5.1 #96"},
			{"TLV to be understood", n1sm + "1205 0f01aa", "7.5.1 #96"},
			{"TLV-E to be understood", n1sm + "1205 7e0001aa", "7.5.1 #96"},
			{"7.5.1 comes before 7.7.2", n1sm + "0100", "7.5.1 #96"},
			{"N1 SM without an ID", n1sm + "81", "7.7.2 #100"},
			{"ID cut short", n1sm + "12", "7.7.2 #100"},
			{"CIoT without an ID", "7e0067 08 0001 aa", "7.7.2 #100"},
			{"SMS with an ID", "7e0067 02 0001 aa 1205", "sms aa"},
		},
		nas.InEntry: {
			{"two", multiple("11 120105"+establishment, "02aa"), routed + ", sms aa"},
			{"none", multiple(), "7.5.1 #96"},
			{"empty", multiple("", "02aa"), "7.5.1 #96, sms aa"},
			{"no payload", multiple("11 120105", "02aa"), "7.5.1 #96, sms aa"},
			{"IE overruns", multiple("12 2405aa", "02aa"), "7.5.1 #96, sms aa"},
			{"IE missing", multiple("22 2401aa", "02aa"), "7.5.1 #96, sms aa"},
			{"reserved type", multiple("0daa", "02aa"), "7.5.1 #96, sms aa"},
			{"no ID", multiple("01"+establishment, "02aa"), "7.7.2 #100, sms aa"},
			{"nested", multiple("0f 01 0002 02aa", "02aa"), "7.8 #0, sms aa"},
			{"unknown IEs have one octet of length", multiple("32 0101ff 7001ff d001ff aa"), "sms aa"},
			{"last overruns", "7e00670f" + long("02 0002 02aa 0009 02bb"), "sms aa, 7.5.1 #96"},
			{"count too high", "7e00670f" + long("ff 0002 02aa"), "sms aa, 7.5.1 #96"},
			{"count too low", "7e00670f" + long("01 0002 02aa 0002 02bb"), "sms aa"},
		},
		nas.InServiceRequest: {
			{"cut short", "7e004f", "7.5.1 #96"},
			{"no data", "7e004f10 50020000", ""},
			{"type alone", "7e004f10 88", ""},
			{"small, reserved", "7e004f10 6f02 60aa", ""},
			{"small, empty", "7e004f10 6f01 05", ""},
			{"small, routing overruns", "7e004f10 6f03 40 05aa", ""},
			{"small, reserved DDX", "7e004f10 6f02 1daa", "ciot_user_data aa"},
			{"small, no routing", "7e004f10 6f03 40 00 aa", "location_services aa"},
			{"container", "7e004f10 82 7b0001aa", "sms aa"},
			{"both containers", "7e004f10 6f0220aa 82 7b0001bb", "sms aa, sms bb"},
			{"container without a type", "7e004f10 7b0001aa", "7.7.2 #100"},
			{"user data without an ID", "7e004f10 88 7b0001aa", "7.7.2 #100"},
			{"N1 SM", "7e004f10 81 7b0001aa 1205", "7.7.2 #100"},
			{"reserved type", "7e004f10 8d 7b0001aa", "7.5.1 #96"},
			{"IEs in a message container", "7e004f10 71" + long("88 7b0001aa 1205"), "ciot_user_data aa"},
			{"message in a message container", "7e004f10 71" + long("7e004f10 82 7b0001aa"), "sms aa"},
			{"container in a container", "7e004f10 71" + long("71"+long("82 7b0001aa")), ""},
			{"IE to be understood", "7e004f10 0100 71" + long("82 7b0001aa"), "7.5.1 #96"},
		},
	} {
		for _, c := range cases {
			t.Run(c.name, func(t *testing.T) {
				payloads := payloadsOf(t, c.message)
				requireEqual(t, verdicts(payloads), c.want)
				for _, p := range payloads {
					requireEqual(t, p.Carrier, carrier)
				}
			})
		}
	}
}

func TestOddOptionalIEs(t *testing.T) {
	for _, c := range []struct {
		name, ies string
		want      ul
		warning   string
	}{
		{"out of order", "250403696d73 81 1205", ul{DNN: "ims", RequestType: nas.InitialRequest}, ""},
		{"request type 0", "1205 80", ul{RequestType: nas.InitialRequest}, ""},
		{"spare bits", "1205 8a fd 9e", ul{RequestType: nas.ExistingPDUSession, DDX: nas.DDXNoFurtherData}, ""},
		{"SD ffffff", "1205 220401ffffff", ul{SNSSAI: slice(1)}, ""},
		{"surplus octets", "1205 4e020100", ul{PathSwitching: true}, ""},
		{"repeated", "1205 1209", ul{}, "repeated PDU session ID"},
		{"unknown TLV", "33021209 1205", ul{}, "unknown IE 0x33"},
		{"unknown TLV-E", "7700021209 1205", ul{}, "unknown IE 0x77"},
		{"unknown half", "d1 1205", ul{}, "unknown IE 0xd0"},
		{"request type 7", "1205 87", ul{}, "7 is reserved"},
		{"DDX 3", "1205 f3", ul{}, "3 is reserved"},
		{"old PDU session 16", "1205 5910", ul{}, "Old PDU session ID"},
		{"S-NSSAI of 3", "1205 2203010000", ul{}, "length of 3"},
		{"S-NSSAI cut short", "1205 220401", ul{}, "cut short"},
		{"empty DNN", "1205 2500", ul{}, "empty"},
		{"label one too long", "1205 2504 04696d73", ul{DNN: "ims"}, "one octet too many"},
		{"label two too long", "1205 2504 05696d73", ul{}, "past its end"},
		{"label with a dot", "1205 2504 03612e62", ul{DNN: "a.b"}, "dots"},
		{"closing zero", "1205 2505 03696d73 00", ul{}, "empty label"},
		{"control character", "1205 2503 02611b", ul{}, "printable"},
		{"DNN of 101", "1205 2565 64" + strings.Repeat("61", 100), ul{}, "longer"},
	} {
		t.Run(c.name, func(t *testing.T) {
			got := payloadsOf(t, n1sm+c.ies)[0]
			if warnings := strings.Join(got.Warnings, "\n"); (warnings == "") != (c.warning == "") || !strings.Contains(warnings, c.warning) {
				t.Errorf("got warnings %q, want %q", warnings, c.warning)
			}
			got.Warnings = nil
			requireEqual(t, got, nas.Payload{ULNASTransport: session5(c.want)})
		})
	}
}

func TestWarningsAreBounded(t *testing.T) {
	got := payloadsOf(t, n1sm+strings.Repeat("d1", 1000)+"1205")
	requireEqual(t, len(got[0].Warnings), nas.MaxWarnings)
	requireEqual(t, got[0].PDUSessionID, 5)
}

func TestSmallDataBringsItsFields(t *testing.T) {
	requireEqual(t, payloadsOf(t, "7e004f10 6f03 0d aabb")[0].ULNASTransport,
		ul{PayloadContainerType: nas.CIoTUserData, Payload: octets("aabb"), PDUSessionID: 5, HasPDUSessionID: true, DDX: nas.DDXNoFurtherData})
	requireEqual(t, payloadsOf(t, "7e004f10 6f06 50 020b02 99aa")[0].ULNASTransport,
		ul{PayloadContainerType: nas.LocationServices, Payload: octets("99aa"), AdditionalInformation: octets("0b02"), DDX: nas.DDXSingleDownlink})
}

func TestFieldsAreCheckedLikeOctets(t *testing.T) {
	m := session5(ul{
		HasOldPDUSessionID: true, RequestType: 9, MappedSNSSAI: slice(1), MappedAlternativeSNSSAI: slice(1),
		DNN: "a\nb", AdditionalInformation: make([]byte, 256), DDX: 3,
	})
	got := m.AppendPayloads(nil)[0]
	requireEqual(t, len(got.Warnings), 7)
	requireEqual(t, m.Warnings, nil)
	got.Warnings = nil
	requireEqual(t, got, nas.Payload{ULNASTransport: session5(ul{})})

	for _, m := range []ul{
		{PayloadContainerType: 200, Payload: octets("aa")},
		{PayloadContainerType: nas.SMS},
		{PayloadContainerType: nas.MultiplePayloads},
		{PayloadContainerType: nas.MultiplePayloads, Payload: make([]byte, nas.MaxPayloadLength+1)},
	} {
		requireEqual(t, verdicts(m.AppendPayloads(nil)), "7.5.1 #96")
	}
}

func TestOnlyPlain5GMMIsRead(t *testing.T) {
	for message, want := range map[string]error{
		"7e02 01020304 00" + ordinaryUplink: nas.ErrProtected,
		"7e04":                              nas.ErrProtected,
		"7e0567":                            nas.ErrNot5GMM,
		establishment:                       nas.ErrNot5GMM,
		"00":                                nas.ErrNot5GMM,
	} {
		if payloads, err := nas.AppendPayloads(make([]nas.Payload, 1), octets(message)); !errors.Is(err, want) || len(payloads) != 1 {
			t.Errorf("%s: got %d payloads and %v, want the one given and %v", message, len(payloads), err, want)
		}
	}
	_, err := nas.DecodeDLNASTransport(octets(ordinaryUplink))
	requireError(t, err, "is UL NAS TRANSPORT, not DL NAS TRANSPORT")
}

func TestAllocations(t *testing.T) {
	for message, want := range map[string]float64{
		ordinaryUplink:           1, // the DNN
		n1sm + "1205 85 220101":  0,
		"7e004f10 6f03 0d aabb":  0,
		"7e0067 08 0001 aa 1205": 0,
	} {
		message := octets(message)
		got := testing.AllocsPerRun(100, func() {
			var room [1]nas.Payload
			if payloads, err := nas.AppendPayloads(room[:0], message); err != nil || payloads[0].Fault != nil {
				t.Fatal("the message was refused")
			}
		})
		if got != want {
			t.Errorf("%x: %v allocations, want %v", message, got, want)
		}
	}
	accept, room := returned5(dl{Cause: nas.CauseCongestion, HasBackOff: true}), make([]byte, 0, 64)
	requireEqual(t, testing.AllocsPerRun(100, func() { accept.AppendTo(room) }), 0)
}

func BenchmarkAppendPayloads(b *testing.B) {
	for _, c := range []struct{ name, message string }{
		{"establishment", ordinaryUplink},
		{"known session", n1sm + "1205"},
		{"two entries", multiple("11 120105"+establishment, "02aa")},
	} {
		b.Run(c.name, func(b *testing.B) {
			message, room := octets(c.message), make([]nas.Payload, 0, 2)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := nas.AppendPayloads(room, message); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkEncodeDownlink(b *testing.B) {
	m := returned5(dl{Cause: nas.CauseCongestion, HasBackOff: true})
	b.ReportAllocs()
	for b.Loop() {
		m.Encode()
	}
}
