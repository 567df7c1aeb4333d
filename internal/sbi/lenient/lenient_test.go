package lenient_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/sbi/lenient"
)

const (
	collection = "http://smf.test:8000/nsmf-pdusession/v1/sm-contexts"
	urn        = "urn:uuid:00000000-0000-4000-8000-000000000099"
)

// A reading is a peer's text and what it means. Without a meaning it is refused.
type reading struct {
	text, want string
	deviation  lenient.Deviation
}

func check(t *testing.T, read func(*lenient.Reader, string) (string, error), readings []reading) {
	t.Helper()
	for _, c := range readings {
		var warned, want []lenient.Deviation
		if c.deviation != "" {
			want = append(want, c.deviation)
		}
		r := lenient.NewReader(func(d lenient.Deviation) { warned = append(warned, d) })
		for range 2 {
			if got, err := read(r, c.text); (err != nil) != (c.want == "") || err == nil && got != c.want {
				t.Errorf("%.60q gives %q and %v, want %q", c.text, got, err, c.want)
			}
		}
		if !slices.Equal(warned, want) {
			t.Errorf("%.60q warns of %q, want %q", c.text, warned, want)
		}
	}
}

func TestResource(t *testing.T) {
	const seven = collection + "/7"
	check(t, func(r *lenient.Reader, text string) (string, error) { return r.Resource(text, collection) }, []reading{
		{seven, seven, ""},
		{seven + "/", seven, ""},
		{"/nsmf-pdusession/v1/sm-contexts/7", seven, ""},
		{"sm-contexts/7", seven, ""},
		{"https://other.test/a%2Fb", "https://other.test/a%2Fb", ""},
		{urn, collection + "/" + urn, lenient.BareReference},
		{"7", seven, lenient.BareReference},
		{"smf.test:8000/nsmf-pdusession/v1/sm-contexts/7", seven, lenient.NoScheme},
		{"10.0.0.1:80/sm-contexts/7", "http://10.0.0.1:80/sm-contexts/7", lenient.NoScheme},
		{"[::1]:80/sm-contexts/7", "http://[::1]:80/sm-contexts/7", lenient.NoScheme},
		{"smf/nsmf-pdusession/v1/sm-contexts/7", "http://smf/nsmf-pdusession/v1/sm-contexts/7", lenient.NoScheme},
		{"http://0.0.0.0:29502/nsmf-pdusession/v1/sm-contexts/7", seven, lenient.UnspecifiedHost},
		{text: ""}, {text: "/"}, {text: ".."}, {text: "smf.test:80"}, {text: "http://smf.test"}, {text: collection + "/"},
		{text: seven + "?x"}, {text: "mailto:a/b"}, {text: "/" + strings.Repeat("7", 2000)},
	})
}

func TestLeftover(t *testing.T) {
	for text, want := range map[string]string{
		"http://pod.test/nsmf-pdusession/v1/sm-contexts/7": collection + "/7",
		collection + "/7?x":    collection + "/7",
		"http://pod.test/7":    "",
		collection + "/../7":   "",
		collection + "/7/more": "",
	} {
		if got := lenient.Leftover(text, collection); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

func TestSD(t *testing.T) {
	sd := func(writesDecimal bool) func(*lenient.Reader, string) (string, error) {
		return func(r *lenient.Reader, text string) (string, error) {
			number, err := r.SD(text, writesDecimal)
			return fmt.Sprintf("%x", number), err
		}
	}
	check(t, sd(false), []reading{
		{"010203", "10203", ""}, {"112233", "112233", ""}, {"FFFFFF", "ffffff", ""},
		{"16777215", "ffffff", lenient.DecimalSD}, {"1122867", "112233", lenient.DecimalSD},
		{"1", "1", lenient.IrregularHex}, {"7b", "7b", lenient.IrregularHex}, {"0123", "123", lenient.IrregularHex}, {"0x0123", "123", lenient.IrregularHex},
		{text: "123"}, {text: "16777216"}, {text: "00010203"}, {text: "red"}, {text: "-1"}, {text: ""},
	})
	check(t, sd(true), []reading{{"123", "7b", lenient.DecimalSD}, {"000123", "123", ""}, {"112233", "112233", ""}})
}

func TestSUPI(t *testing.T) {
	const supi = "imsi-208950000000031"
	check(t, (*lenient.Reader).SUPI, []reading{
		{supi, supi, ""}, {"nai-a@b", "nai-a@b", ""},
		{"208950000000031", supi, lenient.BareIMSI}, {"suci-0-208-95-0000-0-0-0000000031", supi, lenient.SUCIAsSUPI},
		{text: "suci-0-208-95-0000-1-1-00ff"}, {text: "imsi-x"}, {text: "nai-a\nb"},
	})
}

// FuzzResource checks that what is read is an absolute URI without a query.
func FuzzResource(f *testing.F) {
	for _, text := range []string{urn, "10.0.0.1:80/a", "../b", "http://[::]/c"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var r *lenient.Reader
		if uri, err := r.Resource(text, collection); err == nil && (!strings.Contains(uri, "//") || strings.ContainsAny(uri, "?#")) {
			t.Errorf("%q gives %q", text, uri)
		}
		if uri := lenient.Leftover(text, collection); uri != "" && strings.Count(uri, "/") != strings.Count(collection, "/")+1 {
			t.Errorf("%q leaves %q", text, uri)
		}
		_, _ = r.SD(text, true)
		_, _ = r.SUPI(text)
	})
}
