package routerconfig

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

const supi = "supi: imsi-001010000000001\n"

var now = time.Unix(1_700_000_000, 0)

func mustParseUE(t *testing.T, text string) *uectx.UE {
	t.Helper()
	ue, _, err := ParseUE("ue.yaml", []byte(text), now)
	if err != nil {
		t.Fatal(err)
	}
	return ue
}

func TestEveryKindOfUEKey(t *testing.T) {
	expectEqual(t, "UE", mustParseUE(t, golden.Read(t, "testdata/ue.yaml")), &uectx.UE{
		MMContext: uectx.MMContext{
			Identity: nf.Identity{SUPI: "imsi-001010000000001", PEI: "imeisv-4370816125816151", GPSI: "msisdn-15550100"},
			Node:     "node-1",
			HomePLMN: nas.PLMN{MCC: "999", MNC: "070"},
			Location: nf.Location{HasTAC: true, CellID: 0x123, RAT: nf.NBIoT},
			Accesses: [2]uectx.AccessState{
				{CM: uectx.Idle, AllowedNSSAI: []uectx.AllowedSlice{{SNSSAI: sst(1)}, {SNSSAI: nas.NewSNSSAI(1, 2)}, {SNSSAI: sst(2), Mapped: sst(7)}}},
				{CM: uectx.Connected, AllowedNSSAI: []uectx.AllowedSlice{{SNSSAI: sst(1)}}},
			},
			PartiallyAllowed: []uectx.PartiallyAllowedSlice{{AllowedSlice: uectx.AllowedSlice{SNSSAI: sst(3), Mapped: sst(8)}, TACs: []nas.TAC{1, 2}}},
			NSSAAPending:     []nas.SNSSAI{sst(4)},
			NSACRejected:     []nas.SNSSAI{sst(5)},
			Subscription:     &nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: sst(1), Default: true, DNNs: []nas.DNN{"internet", "*"}, DefaultDNN: "internet"}}},
			StoredSMFs:       []nf.StoredSMF{{SMF: "smf-a", Session: 5, DNN: "internet", SNSSAI: sst(1), PLMN: testPLMN}, {SMF: "smf-e", Emergency: true}},
			HasStoredSMFs:    true,
			SMSF:             "smsf-a", PCF: "pcf-a", UAVID: "FI-1234",
			ServiceGapUntil: now.Add(90 * time.Second), MaxUserPlaneSessions: 1,
			Supports: uectx.ServiceGapControl | uectx.ControlPlaneCIoT,
			Flags:    uectx.HighPriority | uectx.MICO,
		},
		Sessions: []uectx.Session{
			{
				ID: 5, SMContext: nf.SMContext{SMF: "smf-a"}, SNSSAI: sst(1), MappedSNSSAI: sst(7), AlternativeSNSSAI: sst(3),
				DNN: "internet", MultiAccess: true, UserPlane: true, Reallocation: nf.ReuseSMF,
			},
			{ID: 6, SMContext: nf.SMContext{SMF: "smf-e"}, Access: nas.AccessNon3GPP, Emergency: true, ControlPlaneOnly: true},
		},
	})
}

func TestLeftOutDiffersFromEmpty(t *testing.T) {
	expectEqual(t, "left out", mustParseUE(t, "pei: imei-490154203237518").MMContext, uectx.MMContext{
		Identity: nf.Identity{PEI: "imei-490154203237518"},
		Node:     uectx.DefaultNode,
		Location: nf.Location{CellID: 16, RAT: nf.NR},
		Accesses: [2]uectx.AccessState{{CM: uectx.Connected}, {CM: uectx.Deregistered}},
	})
	ue := mustParseUE(t, supi+"subscription: []\nstored_smfs: []\nallowed_nssai_non_3gpp: []\nidle: true")
	if ue.Subscription == nil || !ue.HasStoredSMFs || ue.Accesses[nas.AccessNon3GPP].CM != uectx.Idle {
		t.Errorf("empty lists gave %+v", ue.MMContext)
	}
}

func TestEachMarkAndCapabilityHasItsBit(t *testing.T) {
	for key, want := range map[string]uectx.Flags{
		"high_priority": uectx.HighPriority, "non_allowed_area": uectx.NonAllowedArea, "emergency_registered": uectx.EmergencyRegistered,
		"onboarding": uectx.Onboarding, "satellite_barred": uectx.SatelliteBarred, "uas_not_allowed": uectx.UASNotAllowed,
		"awaiting_mobility_update": uectx.AwaitingMobilityUpdate, "upp_not_authorized": uectx.UserPlanePositioningNotAuthorized, "mico": uectx.MICO,
	} {
		expectEqual(t, key, mustParseUE(t, supi+key+": true").Flags, want)
	}
	keys := strict.Keys[ueFile](formats)
	words := strings.TrimPrefix(keys[slices.IndexFunc(keys, func(k strict.Key) bool { return k.Path == "supports" })].Type, "list of ")
	expectEqual(t, words, mustParseUE(t, supi+"supports: ["+words+"]").Supports, uectx.ControlPlaneCIoT<<1-1)
}

func TestUEErrors(t *testing.T) {
	for text, want := range map[string]string{
		plmn:                                  "ue.yaml: this is a configuration",
		"tac: 1":                              "ue.yaml:1: supi: the key is required",
		"supi: 001010000000001":               `ue.yaml:1: supi: "001010000000001" is not a SUPI: want imsi-`,
		"supy: imsi-001010000000001":          `ue.yaml:1: supy: unknown key "supy"; did you mean "supi"?`,
		supi + "supports: [slice_replacment]": `ue.yaml:2: supports[0]: "slice_replacment": did you mean "slice_replacement"?`,
		supi + "rat: E-UTRA\ncell_id: 0x10000000":                "ue.yaml:3: cell_id: 268435456 does not fit",
		supi + "sessions: [{id: 16, smf: a}]":                    `ue.yaml:2: sessions[0].id: "16": want at most 15`,
		supi + "sessions: [{id: 1, smf: a, access: wifi}]":       `ue.yaml:2: sessions[0].access: access "wifi" is neither`,
		supi + "sessions:\n- {id: 1, smf: a}\n- {id: 1, smf: b}": "ue.yaml:4: sessions[1]: duplicate: PDU session ID 1",
		supi + "allowed_nssai: [{snssai: 1, maped: 2}]":          `ue.yaml:2: allowed_nssai[0].maped: unknown key "maped"; did you mean "mapped"?`,
	} {
		_, _, err := ParseUE("ue.yaml", []byte(text), now)
		expectOneError(t, text, err, want)
	}
}

func TestNamesOfNFsAreChecked(t *testing.T) {
	const smfs = `smfs: [{id: smf-a, url: "http://a", fqdn: pgw.example}]` + "\n"
	path := filepath.Join(t.TempDir(), "ue.yaml")

	write(t, path, supi+"smsf: smsf-x\nsessions: [{id: 1, smf: PGW.example}]")
	ue, warnings, err := mustParse(t, plmn+smfs).LoadUE(path, now)
	if err != nil {
		t.Fatal(err)
	}
	expectEqual(t, "the session's SMF", ue.Sessions[0].SMF, "smf-a")
	expectEqual(t, "warnings", warnings, []string{path + `:2: smsf: the configuration defines no SMSF "smsf-x"`})

	write(t, path, supi+"sessions: [{id: 1, smf: smf-x}]")
	_, _, err = mustParse(t, plmn+smfs).LoadUE(path, now)
	expectOneError(t, "no NRF", err, path+`:2: sessions[0].smf: the configuration defines no SMF "smf-x"; the nearest is "smf-a"`)
	if _, _, err := mustParse(t, plmn+smfs+`nrf: {url: "http://nrf"}`).LoadUE(path, now); err != nil {
		t.Errorf("with an NRF: %v", err)
	}
}

func TestUEFileHasTheLimitsOfTheAPI(t *testing.T) {
	list := func(n int) string { return "[" + strings.Repeat("1, ", n-1) + "1]" }
	mustParseUE(t, supi+"allowed_nssai: "+list(64))
	for text, want := range map[string]string{
		"allowed_nssai: " + list(65):                                      "ue.yaml:2: allowed_nssai: has 65 members, and the limit is 64",
		"nsac_rejected: " + list(65):                                      "the limit is 64",
		"subscription: [{snssai: 1, dnns: " + list(257) + "}]":            "the limit is 256",
		"partially_allowed_nssai: [{snssai: 1, tacs: " + list(257) + "}]": "the limit is 256",
		"node: " + strings.Repeat("n", 256):                               "the limit is 255",
		"service_gap: 9000h":                                              "the limit is 8760h",
	} {
		if _, _, err := ParseUE("ue.yaml", []byte(supi+text), now); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30s: got %v, want %q", text, err, want)
		}
	}
}
