package model_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

func TestParseSnssaiKey(t *testing.T) {
	for key, want := range map[string]string{
		"1": "1", "10": "10", "128": "128", "1-00000A": "1-00000a", "1-ffffff": "1",
		"01": "1", "0a": "10", "8F": "143", "01010203": "1-010203", "80ffffff": "128",
		"": "", "256": "", "1-2": "", "0101020": "", "zz": "",
	} {
		got, err := model.ParseSnssaiKey(key)
		if got.String() != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q and %v, want %q", key, got, err, want)
		}
	}
}

func TestNewSubscription(t *testing.T) {
	sst := func(n uint8) nas.SNSSAI { return nas.NewSNSSAI(n, nas.NoSD) }
	got, err := model.NewSubscription(
		&model.Nssai{DefaultSingleNssais: []*model.Snssai{{SST: 128}}, SingleNssais: []*model.Snssai{{SST: 2}, nil, {SST: 128, SD: "FFFFFF"}}},
		map[string]model.SnssaiInfo{
			"80": {DnnInfos: []model.DnnInfo{{Dnn: "*", DefaultDnnIndicator: true}}}, // hex, as the NSSAI shows
			"1": {DnnInfos: []model.DnnInfo{
				{Dnn: "barred", DefaultDnnIndicator: true, DnnBarred: true}, {Dnn: "ims"}, {Dnn: "internet", DefaultDnnIndicator: true},
			}},
		})
	if err != nil {
		t.Fatal(err)
	}
	want := []nf.SubscribedSlice{
		{SNSSAI: sst(128), Default: true, DNNs: []nas.DNN{"*"}},
		{SNSSAI: sst(2)},
		{SNSSAI: sst(1), DNNs: []nas.DNN{"ims", "internet"}, DefaultDNN: "internet"},
	}
	if diff := cmp.Diff(want, got.Slices, cmpopts.EquateComparable(nas.SNSSAI{})); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestNewSubscriptionNamesTheFault(t *testing.T) {
	many := map[string]model.SnssaiInfo{}
	for i := range model.MaxSlices + 1 {
		many[fmt.Sprintf("1-%06x", i)] = model.SnssaiInfo{}
	}
	for fault, infos := range map[string]map[string]model.SnssaiInfo{
		`"eMBB": the key`:     {"eMBB": {}},
		"more than 64 slices": many,
		"longer than 100":     {"1": {DnnInfos: []model.DnnInfo{{Dnn: nas.DNN(strings.Repeat("d", 101))}}}},
	} {
		if _, err := model.NewSubscription(nil, infos); err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("got %v, want an error that mentions %s", err, fault)
		}
	}
}

// NFs hold these URIs across an upgrade, so their form may not change.
func TestURIs(t *testing.T) {
	root := model.NewAMFRoot("https://amf/a/")
	for got, want := range map[string]string{
		root.SMContextStatus(nf.SessionKey{UE: "u", ID: 15, Generation: 0xab}): "/namf-callback/v1/ue-contexts/u/sm-context-status/15/00000000000000ab",
		root.Callback(nf.UAVCallback, "u", ""):                                 "/namf-callback/v1/ue-contexts/u/uav-authentication",
		root.Callback(nf.SDMCallback, "..", ""):                                "/namf-callback/v1/ue-contexts/%2E%2E/sdm-change",
		root.Callback(nf.AMPolicyCallback, "a/b\n", ""):                        "/namf-callback/v1/ue-contexts/a%2Fb%0A/am-policy",
		root.StoredMessage("u", 7):                                             "/namf-comm/v1/ue-contexts/u/n1-n2-messages/7",
		root.Subscription("u", "s"):                                            "/namf-comm/v1/ue-contexts/u/n1-n2-messages/subscriptions/s",
	} {
		if want = "https://amf/a" + want; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
