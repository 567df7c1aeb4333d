package nas_test

import (
	"net/netip"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

var smExamples = map[string]nas.SMMessage{
	"2e0501c3 1b":                  {Cause: nas.SMCauseUnknownDNN},
	"2e0501c3":                     {},
	"2e0500d3 24":                  {Cause: nas.SMCauseRegularDeactivation},
	"2e0502d1 5924":                {Cause: nas.SMCauseRegularDeactivation},
	"2e0501c1 ffff 550200 93 a1":   {SessionType: 3},
	"2e0501c2 11 0009 01000631 31": {SessionType: 1},
	"2e0501c2 11 0001 00 06 060064060032 5932 2905 010a2d0002 5601 2204 01000001 79 0001 00 2504 036f6169": {
		SessionType: 1, Cause: nas.SMCauseIPv4Only, IPv4: netip.MustParseAddr("10.45.0.2"), SNSSAI: nas.NewSNSSAI(1, 1), DNN: "oai",
	},
	"2e0501c2 13 0001 00 06 060064060032 290d 03 0000000000000007 0a2d0002": {
		SessionType: 3, IPv4: netip.MustParseAddr("10.45.0.2"), IPv6: netip.MustParseAddr("fe80::7"),
	},
}

func TestReadSM(t *testing.T) {
	for digits, want := range smExamples {
		payload, err := nas.ParseHex(digits)
		testenv.Must(t, err)
		want.SMHeader, _ = nas.ReadSMHeader(payload)
		if got, ok := nas.ReadSM(payload); !ok || got != want {
			t.Errorf("%s gives %+v, want %+v", digits, got, want)
		}
	}
	if got := nas.SMCauseUnknownDNN.String(); got != "#27 missing or unknown DNN" {
		t.Errorf("cause 27 is %q", got)
	}
}

func FuzzReadSM(f *testing.F) {
	for digits := range smExamples {
		payload, _ := nas.ParseHex(digits)
		f.Add(payload)
	}
	f.Fuzz(func(t *testing.T, payload []byte) {
		header, hasHeader := nas.ReadSMHeader(payload)
		if m, ok := nas.ReadSM(payload); ok != hasHeader || m.SMHeader != header {
			t.Errorf("%x gives %+v", payload, m)
		}
	})
}
