package sbi

import (
	"errors"
	"net/url"
	"strings"
	"testing"
)

func TestOrigin(t *testing.T) {
	for raw, want := range map[string]string{
		"HTTP://SMF.Test/a":         "http://smf.test:80",
		"https://smf.test?a=/b":     "https://smf.test:443",
		"http://smf_1:08000#x":      "http://smf_1:8000",
		"http://[0::1]:7777/":       "http://[::1]:7777",
		"http://[::ffff:127.0.0.1]": "http://127.0.0.1:80",

		"http://a@smf.test": "", "http://smf.test:0": "", "http://smf.test:65536": "", "http://": "", "smf.test:80": "",
		"file:///etc": "", `http://smf.test\.other.test`: "", "http://[::1%25lo]": "", "http://smf%2etest": "", "/a?b=http://smf.test": "",
	} {
		if got, err := Origin(raw); got != want || (err != nil) != (want == "") {
			t.Errorf("Origin(%q) = %q, %v; want %q", raw, got, err, want)
		}
	}
}

func TestAllowList(t *testing.T) {
	l := allowList(t, "http://smf.test:8000/root", "UDM.test", "*.core.test", "192.0.2.0/25", "192.0.2.200", "2001:db8::/32")
	for raw, want := range map[string]bool{
		"http://smf.test:8000/x": true, "https://smf.test:8000": false, "http://smf.test": false,
		"https://udm.test:1": true, "http://udm.test.other.test": false, "http://a.udm.test": false,
		"http://a.b.core.test": true, "http://core.test": false, "http://hardcore.test": false,
		"http://192.0.2.1": true, "http://[::ffff:192.0.2.1]": true, "http://192.0.2.128": false, "http://192.0.2.200:9": true,
		"http://[2001:db8::1]": true, "http://192.0.2.1.other.test": false, "http://udm.test@other.test": false,
	} {
		if l.Contains(raw) != want {
			t.Errorf("Contains(%q) = %t", raw, !want)
		}
	}
	for _, entry := range []string{"", "*", "*.", "a.*.test", "smf.test:80", "192.0.2.0/33", "ftp://smf.test", "a:secret@smf.test"} {
		if _, err := ParseAllowList(entry); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("entry %q: %v", entry, err)
		}
	}
}

func TestOnlyLoopbackByDefault(t *testing.T) {
	c, err := NewClient(Options{})
	if err != nil {
		t.Fatal(err)
	}
	// Check opens no connection.
	for raw, want := range map[string]error{"http://localhost:1": nil, "http://[::1]": nil, "http://smf.test": ErrNotAllowed, "http://192.0.2.1": ErrNotAllowed} {
		if err := c.Check(t.Context(), "", raw); !errors.Is(err, want) {
			t.Errorf("Check(%q) = %v, want %v", raw, err, want)
		}
	}
}

// FuzzOrigin holds that net/url finds the same host in whatever is accepted.
func FuzzOrigin(f *testing.F) {
	for _, seed := range []string{"http://a.test:80/b?c#d", "https://[::1]", "http://a@b.test", "http://a.test#@b.test"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, raw string) {
		_, _ = ParseAllowList(raw)
		got, err := Origin(raw)
		if err != nil {
			return
		}
		if again, err := Origin(got); again != got {
			t.Fatalf("Origin(%q) = %q, whose origin is %q, %v", raw, got, again, err)
		}
		if u, err := url.Parse(raw); err == nil {
			if want, _ := Origin(u.Scheme + "://" + u.Host); got != want || u.User != nil {
				t.Fatalf("Origin(%q) = %q, but net/url reads %q with user %v", raw, got, want, u.User)
			}
		}
	})
}
