package n2

import (
	"strings"
	"testing"
)

var addresses = map[string]string{ // to their usual form, or to words of the error
	"sctp://127.0.0.5:38412":            "sctp://127.0.0.5:38412",
	" SCTP://amf.lab/ ":                 "sctp://amf.lab:38412",
	"sctp://:1":                         "sctp://0.0.0.0:1",
	"sctp://[::]":                       "sctp://[::]:38412",
	"sctp://10.0.0.1, [fe80::1%eth0]:0": "sctp://10.0.0.1,[fe80::1%eth0]:0",
	"unix:///run/n2.sock":               "unix:///run/n2.sock",

	"127.0.0.5:38412":                    "must be like",
	"tcp://127.0.0.5":                    "must be like",
	"sctp://fd00::1":                     "needs brackets",
	"sctp://a:1,b:1":                     "one port comes last",
	"sctp://10.0.0.256":                  "neither",
	"sctp://a,":                          "neither",
	"sctp://a:65536":                     "0 to 65535",
	"unix://":                            "1 to 107",
	"unix://" + strings.Repeat("a", 108): "1 to 107",
}

func TestParseAddr(t *testing.T) {
	for text, want := range addresses {
		addr, err := ParseAddr(text)
		if err == nil && addr.String() != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v and %v, want %q", text, addr, err, want)
		}
	}
}

func FuzzParseAddr(f *testing.F) {
	for text := range addresses {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if addr, err := ParseAddr(text); err == nil && (addr.Path == "") == (len(addr.Hosts) == 0) {
			t.Errorf("%q gives %#v", text, addr)
		}
	})
}
