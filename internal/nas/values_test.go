package nas_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
)

func TestGPRSTimer3Vectors(t *testing.T) {
	for d, want := range map[time.Duration]nas.GPRSTimer3{
		-time.Second: 0x00, 0: 0x00, time.Nanosecond: 0x61, 45 * time.Second: 0x77, time.Minute: 0xa1, 63 * time.Second: 0x83,
		5 * time.Minute: 0xa5, time.Hour: 0x21, 320 * time.Hour: 0x5f, math.MaxInt64: 0x5f,
	} {
		requireEqual(t, nas.NewGPRSTimer3(d), want)
	}
	requireEqual(t, fmt.Sprint(nas.GPRSTimer3(0xa5), nas.GPRSTimer3(0xc2), nas.GPRSTimer3(0xe5)), "5m0s 2h0m0s deactivated")
}

func TestGPRSTimer3RoundsUpToTheNextValue(t *testing.T) {
	var values []time.Duration
	for timer := range nas.GPRSTimer3(0xc0) {
		values = append(values, timer.Duration())
	}
	slices.Sort(values)
	values = slices.Compact(values)
	for i, value := range values[1:] {
		for _, d := range []time.Duration{values[i] + 1, value} {
			if timer := nas.NewGPRSTimer3(d); timer.Duration() != value || timer >= 0xc0 {
				t.Errorf("%v became %#x (%v), want %v", d, uint8(timer), timer, value)
			}
		}
	}
}

func TestParse(t *testing.T) {
	show := func(value any, err error) string {
		if err != nil {
			return "error: " + err.Error()
		}
		return fmt.Sprint(value)
	}
	for _, c := range []struct{ got, want string }{
		{show(nas.ParseHex("7E 00:67\r\n")), "[126 0 103]"},
		{show(nas.ParseHex("0X7e0067")), "[126 0 103]"},
		{show(nas.ParseHex("0x7e, 0x0, 0x67")), "[126 0 103]"},
		{show(nas.ParseHex("7e0067zz")), "error: 'z' is not a hex digit"},
		{show(nas.ParseHex("7e\x1b")), `error: '\x1b' is not a hex digit`},
		{show(nas.ParseHex("7e0")), "error: 3 hex digits are not a whole number of octets"},
		{show(nas.ParseHex(" 0x ")), "error: there are no hex digits"},
		{show(nas.ParseSNSSAI("1-00000A")), "1-00000a"},
		{show(nas.ParseSNSSAI("0-ffffff")), "0"},
		{show(nas.ParseSNSSAI("256")), `error: SST "256" is not a number from 0 to 255`},
		{show(nas.ParseSNSSAI("1-a")), `error: SD "a" is not six hex digits`},
		{show(nas.ParseDNN("my_dnn.Example")), "my_dnn.Example"},
		{show(nas.ParseDNN("*")), "*"},
		{show(nas.ParseDNN("")), "error: the DNN is empty"},
		{show(nas.ParseDNN("ims.")), `error: "ims." is no DNN: it has an empty label`},
		{show(nas.ParseDNN("ä")), `error: "ä" is no DNN: it has a character that is not printable ASCII`},
		{show(nas.ParseDNN(strings.Repeat("a", 99))), strings.Repeat("a", 99)},
		{show(nas.ParsePLMN("001", "001")), "001-001"},
		{show(nas.ParsePLMN("1", "01")), `error: MCC "1" is not three digits`},
		{show(nas.ParsePLMN("001", "0x1")), `error: MNC "0x1" is not two or three digits`},
		{show(nas.ParseAccess("Non-3GPP")), "non-3gpp"},
		{show(nas.ParseAccess("3gpp")), "3gpp"},
		{show(nas.ParseAccess("wifi")), `error: access "wifi" is neither 3gpp nor non-3gpp`},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}

func TestDNNEqual(t *testing.T) {
	for other, want := range map[nas.DNN]bool{
		"IMS": true, "ims.MNC001.mcc001.GPRS": true, "ims.nid0123456789a.mnc001.mcc001.gprs": true,
		"ims.gprs": false, "ims.mnc01.mcc001.gprs": false, "ims2": false, "*": false, "": false,
	} {
		if got := nas.DNN("ims").Equal(other); got != want {
			t.Errorf("ims equals %q: got %v", other, got)
		}
	}
}

func TestLabelsNeverChange(t *testing.T) {
	var labels []string
	for containerType := range nas.PayloadContainerType(17) {
		labels = append(labels, containerType.Label())
	}
	requireEqual(t, strings.Join(labels, " "), "reserved n1_sm sms lpp sor ue_policy ue_parameters_update location_services "+
		"ciot_user_data service_level_aa event_notification upp_cmi slpp reserved reserved multiple_payloads reserved")
}

func TestNames(t *testing.T) {
	for value, want := range map[fmt.Stringer]string{
		nas.CauseCongestion: "#22 congestion", nas.Cause(4): "#4",
		nas.N1SM: "N1 SM information", nas.PayloadContainerType(13): "reserved (13)",
		nas.MAPDURequest: "MA PDU request", nas.RequestType(7): "reserved (7)",
		nas.SMStatus: "5GSM STATUS", nas.SMMessageType(1): "5GSM message type 0x01",
		nas.TypeStatus: "5GMM STATUS", nas.MessageType(1): "5GMM message type 0x01",
	} {
		requireEqual(t, value.String(), want)
	}
}

func TestSMHeader(t *testing.T) {
	header, ok := nas.ReadSMHeader(octets(establishment))
	requireEqual(t, ok, true)
	requireEqual(t, header, nas.SMHeader{PDUSessionID: 5, PTI: 1, MessageType: nas.SMEstablishmentRequest})
	requireEqual(t, header.AppendTo(nil), octets("2e0501c1"))
	for _, payload := range []string{"", "2e0501", "7e0501c1"} {
		_, ok := nas.ReadSMHeader(octets(payload))
		requireEqual(t, ok, false)
	}
}

func TestUnprotect(t *testing.T) {
	for _, c := range []struct{ message, plain, err string }{
		{"7e006460", "7e006460", ""},
		{"7e01 01020304 05 7e006460", "7e006460", ""},
		{"7e04 01020304 05 7e006460", "7e006460", ""},
		{"7e02 01020304 05 9c41d377", "", "ciphered"},
		{"7e02 01020304 05 7e41d377", "", "ciphered"},
		{"7e02 01020304 05 7e", "", "cut short"},
		{establishment, "", "5GSM"},
	} {
		plain, err := nas.Unprotect(octets(c.message))
		requireError(t, err, c.err)
		requireEqual(t, plain, octets(c.plain))
	}
}
