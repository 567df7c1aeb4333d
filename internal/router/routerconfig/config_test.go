package routerconfig

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/config"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/routing"
)

const plmn = "plmn: {mcc: 001, mnc: 01}\n"

var testPLMN = nas.PLMN{MCC: "001", MNC: "01"}

func sst(n uint8) nas.SNSSAI { return nas.NewSNSSAI(n, nas.NoSD) }

func mustParse(t *testing.T, text string) *Config {
	t.Helper()
	c, err := Parse("c.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func expectEqual[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateComparable(nas.SNSSAI{}), cmpopts.IgnoreUnexported(Config{})); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func reveal(t *testing.T, s config.Secret) string {
	t.Helper()
	value, err := s.Reveal()
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func TestDefaults(t *testing.T) {
	c := mustParse(t, plmn)
	expectEqual(t, "settings", c.Settings, config.Settings{
		SBI: config.SBI{
			Listen: "127.0.0.1:7777", Advertise: "http://127.0.0.1:7777", Timeout: 3 * time.Second, OAuth2: config.OAuth2Auto,
			Engine: config.EngineFramer, MaxRequestsPerNF: 512, SLPPClass: nf.ClassLPP, UPPCMIClass: nf.ClassUPPCM,
		},
		Metrics:  config.Metrics{Listen: "127.0.0.1:9464"},
		NRF:      config.NRF{Heartbeat: 10 * time.Second},
		Redis:    config.Redis{Timeout: time.Second, Prefix: "amf"},
		Log:      config.Log{Level: "info", Format: "auto"},
		Node:     config.Node{Metrics: "127.0.0.1:0"},
		Shutdown: config.Shutdown{Timeout: 20 * time.Second},
	})
	expectEqual(t, "the router's", c.Router, Router{
		GRPC: GRPC{Listen: "127.0.0.1:50051"},
		Limits: Limits{
			UplinksInFlight: 4096, MaxUEs: 10_000_000, WaitingDownlinks: 32, WaitingBytes: 128 << 10,
			PagingTimeout: 30 * time.Second, NodeQueue: 10_000, NodeQueueBytes: 16 << 20, EventAge: 5 * time.Minute, NodeAbsence: 24 * time.Hour,
		},
		SMFRestart: SMFRestart{TellUE: "page", Rate: 200, DoubtLimit: 30 * time.Second, Probe: true},
		Tracing:    Tracing{SampleRatio: 1},
	})
	expectEqual(t, "policy", c.Policy, routing.Policy{
		PLMN: testPLMN, MaxSessionsPerUE: 15, BackOff: time.Minute, N1Classes: nf.N1Classes{SLPP: nf.ClassLPP, UPPCMI: nf.ClassUPPCM},
	})
	c.Warnings = nil
	expectEqual(t, "Default", Default(testPLMN), c)
}

func TestDerivedInstanceID(t *testing.T) {
	id := Default(testPLMN).AMF.InstanceID
	// Replicas of different releases must agree too.
	expectEqual(t, "the ID", id, "1b96c165-c8f2-485a-910f-6a2e6ac95fed")
	if parsed := uuid.MustParse(id); parsed.Version() != 4 || parsed.Variant() != uuid.RFC4122 {
		t.Errorf("%s is not of version 4", id)
	}
	for _, other := range []string{"plmn: {mcc: 001, mnc: 001}", plmn + "amf: {id: cafe01}"} {
		if mustParse(t, other).AMF.InstanceID == id {
			t.Errorf("%q has the same instance ID", other)
		}
	}
}

func TestEveryKindOfKey(t *testing.T) {
	c, err := Load("testdata/config.yaml")
	if err != nil {
		t.Fatal(err)
	}
	expectEqual(t, "warnings", c.Warnings, nil)
	expectEqual(t, "AMF", c.AMF, nf.AMF{InstanceID: "0b6d6c1e-5a3c-4c0b-9d57-3e1f0a2b4c6d", ID: "0200a1", PLMN: testPLMN})
	expectEqual(t, "advertise", c.SBI.Advertise, "https://amf.example/prefix")
	expectEqual(t, "oauth2", c.SBI.OAuth2, config.OAuth2On)
	expectEqual(t, "Redis TLS", c.Redis.TLS, &config.RedisTLS{})
	expectEqual(t, "files", c.Files(), []string{
		"testdata/tls/grpc.crt", "testdata/tls/grpc.key", "/etc/ca.crt", "testdata/node-2.token",
		"testdata/sbi.crt", "testdata/sbi.key", "testdata/ca.crt", "testdata/nrf.pem",
	})
	expectEqual(t, "NFs", c.NFs, nf.Static{
		nf.SMF: {
			{ID: "smf-a", Type: nf.SMF, URL: "http://127.0.0.1:8001", FQDN: "pgw.example", Priority: 1, Capacity: 50, Coverage: []nf.Coverage{{
				Slices: []nf.SliceCoverage{{SNSSAI: sst(1), DNNs: []nas.DNN{"internet", "*"}}, {SNSSAI: nas.NewSNSSAI(1, 0x10)}},
				Area:   nf.Area{TACs: []nf.Range{{First: 1, Last: 1}, {First: 26, Last: 26}}},
			}}},
			{ID: "6BA7B810-9DAD-41D1-80B4-00C04FD430C8", InstanceID: "6ba7b810-9dad-41d1-80b4-00c04fd430c8", Type: nf.SMF, URL: "http://127.0.0.1:8002"},
		},
		nf.SMSF: {{ID: "smsf-a", Type: nf.SMSF, URL: "http://smsf"}},
		nf.UDM:  {{ID: "udm-a", Type: nf.UDM, URL: "http://udm"}},
		nf.PCF:  {{ID: "pcf-a", Type: nf.PCF, URL: "http://pcf", N1NotifyURIs: map[nf.N1Class]string{"": "http://pcf/n1?x=1"}}},
		nf.LMF: {{
			ID: "lmf-a", Type: nf.LMF, URL: "http://lmf", RoutingIDs: []string{"\x0a\x01", "\x01\x02"},
			N1NotifyURIs: map[nf.N1Class]string{"": "http://lmf/n1-message-notify"},
		}},
		nf.UASNF: {{ID: "uas-a", Type: nf.UASNF, URL: "http://uas", UAVIDPrefixes: []string{"FI-"}}},
	})
	expectEqual(t, "policy", c.Policy, routing.Policy{
		PLMN: testPLMN, DefaultDNN: "internet", SlicePreference: []nas.SNSSAI{nas.NewSNSSAI(1, 2), sst(1)},
		MaxSessionsPerUE: 4, BackOff: 2 * time.Minute,
		Emergency:       &routing.ConfigurationData{DNN: "sos", SNSSAI: sst(1), SMF: "smf-a"},
		Onboarding:      &routing.ConfigurationData{DNN: "onboard", SNSSAI: sst(1)},
		LADNs:           []routing.LADN{{DNN: "campus", TACs: []nas.TAC{1, 2}}},
		UASDNNs:         []nas.DNN{"drones"},
		UASSlices:       []nas.SNSSAI{sst(5)},
		Congestion:      []uectx.Congestion{{DNN: "iot", BackOff: 5 * time.Minute}, {SNSSAI: sst(2)}},
		Slices:          []routing.SlicePolicy{{SNSSAI: sst(2), ServiceAreaTACs: []nas.TAC{1}, ReplacedBy: sst(3)}},
		DNNReplacements: []routing.DNNReplacement{{From: "*", To: "internet"}},
		N1Classes:       nf.N1Classes{SLPP: "SLPP", UPPCMI: nf.ClassUPPCM},
	})
	if c.SubscriptionTTL != 10*time.Second || c.AMPolicyAssociation {
		t.Errorf("subscription TTL %v, AM policy association %v", c.SubscriptionTTL, c.AMPolicyAssociation)
	}
}

func TestSpellingsOfASlice(t *testing.T) {
	for written, want := range map[string]string{
		"0": "0", `"1"`: "1", "010": "10", "1-000010": "1-000010", "1-0xABCDEF": "1-abcdef", "1-FFFFFF": "1", "1-000000": "1-000000",
		"{sst: 1}": "1", `{sst: 1, sd: ""}`: "1", "{sst: 1, sd: null}": "1", "{sst: 1, sd: 000010}": "1-000010",
		"{sst: 1, sd: 0001e2}": "1-0001e2", "{sst: 1, sd: 0b0101}": "1-0b0101", "{sst: 1, sd: 0XaBcDeF}": "1-abcdef", "{sst: 1, sd: 10}": "1-000010",
	} {
		c := mustParse(t, plmn+"policy: {slice_preference: ["+written+"]}")
		expectEqual(t, written, c.Policy.SlicePreference[0].String(), want)
	}
}

func TestAdvertiseFollowsListen(t *testing.T) {
	for sbi, want := range map[string]string{
		`{listen: "[::1]:80"}`:                             "http://[::1]:80",
		`{listen: "amf:443", tls: {cert: a, key: b}}`:      "https://amf:443",
		`{listen: "127.0.0.1:0"}`:                          "",
		`{listen: ":7777", advertise: "http://amf:7777/"}`: "http://amf:7777",
	} {
		expectEqual(t, sbi, mustParse(t, plmn+"sbi: "+sbi).SBI.Advertise, want)
	}
}

func TestGRPCBeyondLoopbackWithACredential(t *testing.T) {
	for _, keys := range []string{"insecure: true", "nodes: [{node: a, token: t}]", "admin: {token_file: f}", "tls: {cert: a, key: b, client_ca: c}"} {
		expectEqual(t, keys, mustParse(t, plmn+`grpc: {listen: ":50051", `+keys+"}").GRPC.Listen, ":50051")
	}
}

func TestEnvironment(t *testing.T) {
	t.Setenv("TEST_HOST", "smf.example")
	t.Setenv("TEST_EMPTY", "")
	t.Setenv("TEST_PASSWORD", "a: [b} #${TEST_HOST}")
	t.Setenv("AMF_ROUTER_REDIS_URL", "redis://other:6379")
	t.Setenv("AMF_ROUTER_GRPC_LISTEN", "localhost:1")
	t.Setenv("AMF_ROUTER_SBI_LISTEN", "10.0.0.1:2")
	t.Setenv("AMF_ROUTER_METRICS_LISTEN", ":3")
	text := plmn + `
smfs: [{id: "$${a}$b", url: "http://${TEST_HOST}:${TEST_EMPTY:-80}", priority: "${TEST_UNSET:-7}"}]
nrf: {url: "${TEST_UNSET:-}"}
redis: {url: "redis://file:6379", password: "${TEST_PASSWORD}"}`
	c := mustParse(t, text)
	expectEqual(t, "SMF", *c.NFs[nf.SMF][0], nf.Instance{ID: "${a}$b", Type: nf.SMF, URL: "http://smf.example:80", Priority: 7})
	expectEqual(t, "values",
		[]string{c.NRF.URL, reveal(t, c.Redis.URL), reveal(t, c.Redis.Password), c.GRPC.Listen, c.SBI.Advertise, c.Metrics.Listen},
		[]string{"", "redis://other:6379", "a: [b} #${TEST_HOST}", "localhost:1", "http://10.0.0.1:2", ":3"})

	root, err := strict.Parse("c.yaml", []byte(plmn))
	if err != nil {
		t.Fatal(err)
	}
	if embedded, err := Decode("c.yaml", root); err != nil || embedded.Redis.Configured() {
		t.Errorf("the environment reached an embedded configuration, or: %v", err)
	}

	t.Setenv("AMF_ROUTER_SBI_ADVERTISE", "amf:7777")
	if _, err := Parse("c.yaml", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), "$AMF_ROUTER_SBI_ADVERTISE: sbi.advertise: ") {
		t.Errorf("the error does not cite the variable: %v", err)
	}
}

func TestSecretsNeverPrint(t *testing.T) {
	c, err := Load("testdata/config.yaml")
	if err != nil {
		t.Fatal(err)
	}
	asJSON, err := json.Marshal(c)
	if err != nil {
		t.Fatal(err)
	}
	outputs := []string{string(asJSON)}
	for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%d"} {
		outputs = append(outputs, fmt.Sprintf(verb, c), fmt.Sprintf(verb, struct{ hidden Config }{*c}))
	}
	for _, text := range []string{
		`redis: {url: "redis://u:a-secret@"}`, `redis: {url: "redis://u:a-secret/x@host"}`, `redis: {url: "u:a-secret@host"}`,
		`redis: {password: [a-secret]}`, `redis: {password:a-secret}`, `redis: {password=a-secret}`, `redis: {password: a,b-secret}`, `redis: {password: *a-secret}`,
		`redis: {password: !a-secret }`, `redis: {password: "${a-secret"}`, `redis: {cluster: {addresses: ["redis://:a-secret@host:1"]}}`,
		`nrf: {url: "http://u:a-secret@nrf"}`, `nrf: {url: "htp://u:a-secret@nrf"}`,
		`grpc: {nodes: [{node: a, token: a-secret}, {node: b, token: a-secret}]}`,
	} {
		_, err := Parse("c.yaml", []byte(plmn+text))
		if err == nil {
			t.Fatalf("%s: no error", text)
		}
		outputs = append(outputs, err.Error())
	}
	if i := slices.IndexFunc(outputs, func(s string) bool { return strings.Contains(s, "-secret") }); i >= 0 {
		t.Errorf("a secret shows in: %s", outputs[i])
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestSecretFileIsReadOnlyWhenRevealed(t *testing.T) {
	folder := t.TempDir()
	c, err := Parse(filepath.Join(folder, "c.yaml"), []byte(plmn+"grpc: {admin: {token_file: token}}"))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := c.GRPC.Admin.Token.Reveal(); err == nil {
		t.Error("a missing file gave a token")
	}
	write(t, filepath.Join(folder, "token"), "\n")
	if _, err := c.GRPC.Admin.Token.Reveal(); err == nil {
		t.Error("an empty file gave a token")
	}
	write(t, filepath.Join(folder, "token"), "\ufeffabc\r\n")
	expectEqual(t, "token", reveal(t, c.GRPC.Admin.Token), "abc")
}
