package lab_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func parse(t *testing.T, text string) *routerconfig.Config {
	t.Helper()
	cfg, err := routerconfig.Parse("lab.yaml", []byte("plmn: {mcc: 999, mnc: 070}\n"+text))
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func TestEveryoneSubscribesToWhatIsServed(t *testing.T) {
	for text, want := range map[string]string{
		`smfs: [{id: a, url: "http://a"}]`: "[{1 true [internet] internet []}]",
		`smfs: [{id: a, url: "http://a", slices: [{snssai: 2}]}]
policy: {default_dnn: web}`: "[{2 true [web] web []}]",
		`smfs:
- {id: a, url: "http://a", slices: [{snssai: 9, dnns: [sos]}, {snssai: 1, dnns: [ims, web]}]}
- {id: b, url: "http://b", slices: [{snssai: 1, dnns: [IMS, iot]}, {snssai: 2, dnns: [video]}]}
policy: {default_dnn: web, emergency: {dnn: sos, snssai: 9}}`: "[{1 true [ims web iot] web []} {2 false [video] video []}]",
	} {
		if got := fmt.Sprint(lab.Subscription(parse(t, text)).Slices); got != want {
			t.Errorf("%s\ngot %s, want %s", text, got, want)
		}
	}
}

func TestASubscriberFitsTheConfiguration(t *testing.T) {
	mm := lab.Subscriber(parse(t, `smfs: [{id: a, url: "http://a", tacs: [7]}]
uas_nfs: [{id: u, url: "http://u", uav_id_prefixes: [FI-]}]`), 12)
	if mm.SUPI != "imsi-999070000000012" || mm.Location.TAC != 7 || mm.UAVID != "FI-0012" || mm.Subscription == nil {
		t.Errorf("got %+v", mm)
	}
}

func TestACoreThatCannotStartSaysWhy(t *testing.T) {
	for text, want := range map[string]string{
		`sbi: {listen: "127.0.0.1:0"}`:                                     "set sbi.advertise",
		`smfs: [{id: a, url: "https://a:8443"}]`:                           "SMF a: an https URL needs sbi.tls.cert",
		`smfs: [{id: a, url: "http://a:81"}, {id: b, url: "http://b:81"}]`: "SMF b: a would listen at 127.0.0.1:81 too",
	} {
		if _, err := lab.StartCore(parse(t, text), lab.Loopback, lab.SampleCredentials, sim.Dialect{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}
