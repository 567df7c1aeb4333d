package routerconfig

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

// expectOneError fails unless err is one problem, whose line starts with want.
func expectOneError(t *testing.T, text string, err error, want string) {
	t.Helper()
	problems, _ := errors.AsType[strict.Problems](err)
	if len(problems) != 1 || !strings.HasPrefix(problems[0].String(), want) {
		t.Errorf("%s\n got: %v\nwant: %s", text, err, want)
	}
}

func TestOneMistakeGivesOneError(t *testing.T) {
	const smf = `{id: a, url: "http://a"}`
	for text, want := range map[string]string{
		`smfs: [{id: a, url: "http://a", slises: []}]`:                `smfs[0].slises: unknown key "slises"; did you mean "slices"?`,
		`smfs: [{id: a, uri: "http://a"}]`:                            `smfs[0].uri: unknown key "uri"; did you mean "url"?`,
		`max_sessions_per_ue: 3`:                                      `max_sessions_per_ue: unknown key "max_sessions_per_ue"; it belongs under policy`,
		`smfs: [{id: a}]`:                                             `smfs[0].url: the key is required`,
		`smfs: ` + smf:                                                `smfs: want a list`,
		`smfs: [` + smf + `, ` + smf + `]`:                            `smfs[1].id: duplicate ID: "a" already names smfs[0]`,
		`smfs: [{id: a, url: "a:80"}]`:                                `smfs[0].url: "a:80" is not a URL`,
		`smfs: [{id: a, url: "http://a:70000"}]`:                      `smfs[0].url: "http://a:70000": want a port`,
		`smfs: [{id: "a\e[0m", url: "http://a"}]`:                     `smfs[0].id: "a\x1b[0m" holds a character`,
		`smfs: [{id: a, url: "http://a", priority: 65536}]`:           `smfs[0].priority: "65536": want at most 65535`,
		`smfs: [{id: a, url: "http://a", tacs: [1a]}]`:                `smfs[0].tacs[0]: "1a" is not a TAC`,
		`smfs: [{id: a, url: "http://a", tacs: [0x1000000]}]`:         `smfs[0].tacs[0]: "0x1000000" is not a TAC`,
		`lmfs: [{id: a, url: "http://a", routing_ids: [a01]}]`:        `lmfs[0].routing_ids[0]: "a01" is not hex`,
		`amf: {id: cafe}`:                                             `amf.id: "cafe" is not six hex digits`,
		`amf: {instance_id: amf-1}`:                                   `amf.instance_id: "amf-1" is not a UUID`,
		`sbi: {listen: "0.0.0.0:7777"}`:                               `sbi.listen: 0.0.0.0:7777 is a wildcard, which no NF can call back; set sbi.advertise`,
		`sbi: {listen: "[::]:0"}`:                                     `sbi.listen: [::]:0 is a wildcard`,
		`sbi: {listen: ":7777", advertize: "http://a"}`:               `sbi.advertize: unknown key`,
		`sbi: {advertise: "http://0.0.0.0:7777"}`:                     `sbi.advertise: no NF can call the wildcard`,
		`sbi: {listen: 7777}`:                                         `sbi.listen: "7777" is not an address`,
		`sbi: {listen: "127.0.0.1:50051"}`:                            `sbi.listen: 127.0.0.1:50051 is taken by grpc.listen`,
		`sbi: {timeout: 3}`:                                           `sbi.timeout: "3": want a duration with its unit`,
		`sbi: {timeout: -3s}`:                                         `sbi.timeout: "-3s": want at least 1ms`,
		`sbi: {allow: [10.0.0.0/33]}`:                                 `sbi.allow[0]: "10.0.0.0/33" is not an origin`,
		`sbi: {allow: ["http://a/b"]}`:                                `sbi.allow[0]: "http://a/b": an origin has no path`,
		`sbi: {allow: ["smf:8000"]}`:                                  `sbi.allow[0]: "smf:8000" is not an origin`,
		`tracing: {otlp_endpoint: "otel:4317"}`:                       `tracing.otlp_endpoint: "otel:4317" is not a URL`,
		`sbi: {scp: {delegated_discovery: true}}`:                     `sbi.scp: delegated_discovery needs url`,
		`sbi: {oauth2: on}`:                                           `sbi.oauth2: access tokens come from an NRF`,
		`sbi: {tls: {cert: a}}`:                                       `sbi.tls: cert and key go together`,
		`sbi: {slpp_class: SM}`:                                       `sbi.slpp_class: SM is not a class`,
		`sbi: {fallback_url: "http://127.0.0.1:7777/"}`:               `sbi.fallback_url: is the router's own address`,
		`grpc: {listen: ":50051"}`:                                    `grpc.listen: :50051 is beyond loopback`,
		`grpc: {listen: "amf:50051", tls: {cert: a, key: b}}`:         `grpc.listen: amf:50051 is beyond loopback`,
		`grpc: {listen: ":50051", admin: {token: ""}}`:                `grpc.listen: :50051 is beyond loopback`,
		`grpc: {listen: ":50051", insecur: true}`:                     `grpc.insecur: unknown key`,
		`grpc: {tls: {client_ca: a}}`:                                 `grpc.tls: client_ca needs cert and key`,
		`grpc: {nodes: [{node: a}]}`:                                  `grpc.nodes[0]: needs token or token_file`,
		`grpc: {nodes: [{node: a, token: t}], admin: {token: t}}`:     `grpc.nodes[0]: has the same token as grpc.admin`,
		`grpc: {admin: {token: t, token_file: f}}`:                    `grpc.admin.token_file: grpc.admin.token is given too`,
		`grpc: {admin: {names: [a]}}`:                                 `grpc.admin.names: names come from client certificates`,
		`redis: {url: "127.0.0.1:6379"}`:                              `redis.url: want redis://`,
		`redis: {url: "redis://a", cluster: {addresses: ["b:1"]}}`:    `redis: give only one`,
		`redis: {sentinel: {master: m}}`:                              `redis.sentinel: master and addresses go together`,
		`redis: {password: p}`:                                        `redis: names no server`,
		`redis: {url: "redis://a", prefix: "{a}"}`:                    `redis.prefix: "{a}": spaces, braces`,
		`redis: {url: "${TEST_UNSET}"}`:                               `redis.url: the environment variable TEST_UNSET is not set`,
		`log: {level: warning}`:                                       `log.level: "warning": want one of: debug, info, warn, error`,
		`tracing: {sample_ratio: 1.5}`:                                `tracing.sample_ratio: "1.5": want at most 1`,
		`policy: {slice_preference: [256]}`:                           `policy.slice_preference[0]: "256" is not an S-NSSAI`,
		`policy: {slice_preference: [{sst: 256}]}`:                    `policy.slice_preference[0].sst: "256": want at most 255`,
		`policy: {slice_preference: [1-0000001]}`:                     `policy.slice_preference[0]: SD "0000001" is not six hex digits`,
		`policy: {default_dnn: "*"}`:                                  `policy.default_dnn: "*" is no DNN`,
		`policy: {uas_dnns: [a b]}`:                                   `policy.uas_dnns[0]: "a b" is no DNN`,
		`policy: {max_sessions_per_ue: 0}`:                            `policy.max_sessions_per_ue: "0": want at least 1`,
		`policy: {congestion: [{back_off: 1m}]}`:                      `policy.congestion[0]: needs dnn, snssai or both`,
		`policy: {slices: [{snssai: 1, replaced_by: 1}]}`:             `policy.slices[0].replaced_by: slice 1 cannot replace itself`,
		`policy: {ladns: [{dnn: a, tacs: [1]}, {dnn: A, tacs: [2]}]}`: `policy.ladns[1]: duplicate: DNN a is already in policy.ladns[0]`,
		"policy: {emergency: {smf: b}}\nsmfs: [" + smf + "]":          `policy.emergency.smf: the configuration defines no SMF "b"; the nearest is "a"`,
	} {
		_, err := Parse("c.yaml", []byte(plmn+text))
		expectOneError(t, text, err, "c.yaml:2: "+want)
	}
	for text, want := range map[string]string{
		"log: {}":                   "c.yaml:1: plmn: the key is required",
		"plmn: {mcc: 1, mnc: 01}":   `c.yaml:1: plmn.mcc: "1": an MCC has three digits`,
		"plmn: {mcc: 001, mnc: 1}":  `c.yaml:1: plmn.mnc: "1": an MNC has two or three digits`,
		"plmn: {mcc: 001, mnc: 0a}": `c.yaml:1: plmn.mnc: "0a"`,
		supi:                        "c.yaml: this is a UE file",
		"just words":                "c.yaml:1: want a mapping",
	} {
		_, err := Parse("c.yaml", []byte(text))
		expectOneError(t, text, err, want)
	}
}

func TestManualShowsRealErrors(t *testing.T) {
	_, err := Parse("lab.yaml", []byte(plmn+"smfs:\n- id: a\n  url: http://a\n  slises:\n  - snssai: 1\npolicy:\n  back_off: 60\n"))
	if err == nil || !strings.Contains(golden.Read(t, manual), "amf-router: "+err.Error()+"\n```") {
		t.Errorf("the manual does not show:\n%v", err)
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		``:                                                                  `c.yaml:1: redis: not set, so contexts are kept in memory`,
		`policy: {uas_snssais: [1-10]}`:                                     `c.yaml:2: policy.uas_snssais[0]: SD 10 has fewer than six digits; it is read as hex, 000010`,
		`policy: {emergency: {dnn: sos}}`:                                   `c.yaml:2: policy.emergency: what is not configured is not sent`,
		`grpc: {listen: ":1", insecure: true}`:                              `c.yaml:2: grpc.insecure: whoever reaches :1`,
		`grpc: {listen: ":1", admin: {token: t}}`:                           `c.yaml:2: grpc.listen: tokens cross the network in the clear`,
		`metrics: {listen: ":1", pprof: true}`:                              `c.yaml:2: metrics.pprof: whoever reaches :1`,
		`smfs: [{id: a, url: "http://a", slices: []}]`:                      `c.yaml:2: smfs[0].slices: an empty list is read as left out`,
		`smfs: [{id: a, url: "http://a", tacs: [000010]}]`:                  `c.yaml:2: smfs[0].tacs[0]: TAC "000010" is read as decimal 10; for hex, write 0x10`,
		`policy: {dnn_replacement: [{from: "*", to: a}, {from: b, to: c}]}`: `c.yaml:2: policy.dnn_replacement[1]: never used`,
	} {
		warnings := mustParse(t, plmn+text).Warnings
		if !slices.ContainsFunc(warnings, func(w string) bool { return strings.HasPrefix(w, want) }) {
			t.Errorf("%s\n got: %q\nwant: %s", text, warnings, want)
		}
	}
}

// expectVerdict fails unless a parser gave a value, or printable problems.
func expectVerdict(t *testing.T, gotValue bool, warnings []string, err error) {
	t.Helper()
	problems, _ := errors.AsType[strict.Problems](err)
	if gotValue == (err != nil) || err != nil && (len(problems) == 0 || len(problems) > strict.MaxProblems) {
		t.Fatalf("a value: %v; error: %v", gotValue, err)
	}
	for _, line := range append(problems.Strings(), warnings...) {
		if strings.ContainsFunc(line, func(r rune) bool { return r < ' ' }) {
			t.Fatalf("a control character in %q", line)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{golden.Read(f, "testdata/config.yaml"), plmn + "log: &a {<<: *a}", `{"plmn": {"mcc": "${A:-001}", "mnc": "01"}}`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := Parse("c.yaml", data)
		if err != nil {
			expectVerdict(t, c != nil, nil, err)
			return
		}
		expectVerdict(t, c != nil, c.Warnings, nil)
		if c.AMF.PLMN.IsZero() || c.Policy.BackOff <= 0 || c.Policy.MaxSessionsPerUE < 1 || c.GRPC.Listen == "" {
			t.Fatalf("an incomplete configuration: %+v", c)
		}
	})
}

func FuzzParseUE(f *testing.F) {
	f.Add([]byte(golden.Read(f, "testdata/ue.yaml")))
	f.Add([]byte("pei: imei-490154203237518"))
	f.Fuzz(func(t *testing.T, data []byte) {
		ue, warnings, err := ParseUE("ue.yaml", data, time.Unix(0, 0))
		expectVerdict(t, ue != nil, warnings, err)
		if err == nil && (ue.ID() == "" || ue.Node == "") {
			t.Fatalf("an incomplete UE: %+v", ue)
		}
	})
}
