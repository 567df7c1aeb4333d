package nrf

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/smfselect"
)

var home = nas.PLMN{MCC: "001", MNC: "01"}

const here, abroad = `"plmnId":{"mcc":"001","mnc":"01"}`, `"plmnId":{"mcc":"001","mnc":"001"}`

func targetOf(t nf.Type) target {
	return targets[slices.IndexFunc(targets, func(candidate target) bool { return candidate.Type == t })]
}

// answerWith returns a SearchResult with a profile for each list of members.
func answerWith(t nf.Type, members ...string) string {
	profiles := make([]string, len(members))
	for i := range members {
		profiles[i] = fmt.Sprintf(`{"nfInstanceId":"nf-%d","nfType":%q,%s}`, i, targetOf(t).nrfType, members[i])
	}
	return `{"nfInstances":[` + strings.Join(profiles, ",") + `]}`
}

func read(t *testing.T, of nf.Type, members ...string) discoveryResult {
	t.Helper()
	var result searchResult
	if err := json.Unmarshal([]byte(answerWith(of, members...)), &result); err != nil {
		t.Fatal(err)
	}
	return result.read(targetOf(of), home, nil)
}

func readOne(t *testing.T, of nf.Type, members string) *nf.Instance {
	t.Helper()
	found := read(t, of, members)
	if len(found.instances) != 1 {
		t.Fatalf("{%s} was ignored: %q", members, found.ignored)
	}
	return found.instances[0]
}

func offering(members string) string {
	return `"nfServices":[{"serviceName":"nsmf-pdusession",` + members + `}]`
}

const endPoint = `"ipEndPoints":[{"ipv4Address":"192.0.2.2","port":8000}]`

var addressCases = map[string]string{
	offering(`"scheme":"https","apiPrefix":"http://192.0.2.9:1",` + endPoint):                   "http://192.0.2.9:1",
	offering(`"scheme":"http","apiPrefix":"/core/",` + endPoint):                                "http://192.0.2.2:8000/core",
	offering(`"scheme":"http","fqdn":"smf.test",` + endPoint):                                   "http://192.0.2.2:8000",
	offering(`"scheme":"https","fqdn":"smf.test",` + endPoint):                                  "https://smf.test:8000",
	offering(`"apiPrefix":"http://user@192.0.2.9",` + endPoint):                                 "http://192.0.2.2:8000",
	offering(`"ipEndPoints":[{"port":81}]`) + `,"ipv6Addresses":["2001:db8::2"]`:                "http://[2001:db8::2]:81",
	`"nfServiceList":{"x":{"serviceName":"nsmf-pdusession",` + endPoint + `}}`:                  "http://192.0.2.2:8000",
	`"ipv4Addresses":["192.0.2.3"]`:                                                             "http://192.0.2.3",
	offering(`"priority":2,` + endPoint + `},{"serviceName":"nsmf-pdusession","fqdn":"b.test"`): "http://b.test",
}

func TestAddressOfAnNF(t *testing.T) {
	for members, want := range addressCases {
		if got := readOne(t, nf.SMF, members).URL; got != want {
			t.Errorf("{%s}: got %s, want %s", members, got, want)
		}
	}
}

const named = `"fqdn":"nf.test",`

// coverageCases give the sessions that an SMF serves and those that it does not, as "SLICE DNN TAC".
var coverageCases = []struct {
	name, members     string
	serves, servesNot []string
}{
	{"no information", `"priority":1`, []string{"1 internet 1", "9-abcdef x 99"}, nil},
	{"empty smfInfo", `"smfInfo":{}`, []string{"1 internet 1"}, nil},
	{"slices of the profile", `"sNssais":[{"sst":1}]`, []string{"1 any 1"}, []string{"1-000001 any 1", "2 any 1"}},
	{
		"slices per PLMN",
		`"sNssais":[{"sst":1}],"perPlmnSnssaiList":[{` + here + `,"sNssaiList":[{"sst":2}]},{` + abroad + `,"sNssaiList":[{"sst":3}]}]`,
		[]string{"2 any 1"}, []string{"1 any 1", "3 any 1"},
	},
	{
		"wildcards and ranges of SDs",
		`"smfInfo":{"sNssaiSmfInfoList":[{"sNssai":{"sst":1,"sd":"000001","wildcardSd":true},"dnnSmfInfoList":[{"dnn":"Internet"}]},
			{"sNssai":{"sst":2,"sd":"000010","sdRanges":[{"start":"000010","end":"00001F"}]},"dnnSmfInfoList":[{"dnn":"*"}]}]}`,
		[]string{"1-abcdef internet 1", "2-00001f any 1"}, []string{"1-abcdef ims 1", "2-000020 any 1"},
	},
	{
		"each block has its own area",
		`"smfInfo":{"sNssaiSmfInfoList":[{"sNssai":{"sst":1}}],"taiList":[{` + here + `,"tac":"000001"},{` + abroad + `,"tac":"000002"}]},
		"smfInfoList":{"b":{"sNssaiSmfInfoList":[{"sNssai":{"sst":2}}],
			"taiRangeList":[{` + here + `,"tacRangeList":[{"start":"0010","end":"0012"},{"pattern":"0000[aA]."}]}]}}`,
		[]string{"1 any 1", "2 any 16", "2 any 18", "2 any 160"}, []string{"1 any 2", "1 any 16", "2 any 1", "2 any 19"},
	},
	{
		"one SD that can only be decimal shows that all are",
		`"sNssais":[{"sst":1,"sd":"16777215"},{"sst":222,"sd":"123"}]`,
		[]string{"1 any 1", "222-00007b any 1"}, []string{"222-000123 any 1"},
	},
	{
		"OAI writes decimal",
		`"nfInstanceName":"OAI-SMF","sNssais":[{"sst":222,"sd":"123"},{"sst":1,"sd":"000123"}]`,
		[]string{"222-00007b any 1", "1-000123 any 1"}, []string{"222-000123 any 1"},
	},
	{
		"a block with nothing usable does not mean all",
		`"smfInfoList":{"a":{"sNssaiSmfInfoList":[{"sNssai":{"sst":1}}]},"b":{"sNssaiSmfInfoList":[{"sNssai":{"sst":2,"sd":"xyz"}}]},
			"c":{"taiRangeList":[{` + here + `,"tacRangeList":[{"pattern":"("},{"start":"0002","end":"0001"}]}]}}`,
		[]string{"1 any 1"}, []string{"2 any 1", "3 any 1"},
	},
}

func TestWhatAnSMFServes(t *testing.T) {
	for _, c := range coverageCases {
		t.Run(c.name, func(t *testing.T) {
			smf := readOne(t, nf.SMF, named+c.members)
			for _, session := range slices.Concat(c.serves, c.servesNot) {
				query, slice := smfselect.Query{Location: nf.Location{HasTAC: true}}, ""
				_, err := fmt.Sscan(session, &slice, &query.DNN, &query.Location.TAC)
				if err == nil {
					query.SNSSAI, err = nas.ParseSNSSAI(slice)
				}
				if err != nil {
					t.Fatal(err)
				}
				if fit, _ := smfselect.Match(smf, query); (fit == smfselect.Serves) != slices.Contains(c.serves, session) {
					t.Errorf("%s: the fit is %d", session, fit)
				}
			}
		})
	}
}

func TestRecoveryTimeOfAnSMF(t *testing.T) {
	for value, want := range map[string]time.Time{
		`"2026-01-02T04:04:05+01:00"`: time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC), `"0001-01-01T00:00:00Z"`: {}, `"soon"`: {}, `17`: {},
	} {
		if got := readOne(t, nf.SMF, named+`"recoveryTime":`+value).RecoveryTime; !got.Equal(want) {
			t.Errorf("%s: got %v, want %v", value, got, want)
		}
	}
}

func TestServiceWeightsReplaceThoseOfTheProfile(t *testing.T) {
	smf := readOne(t, nf.SMF, named+`"priority":5,"capacity":7,`+offering(`"priority":0`))
	if smf.Priority != 0 || smf.Capacity != 7 {
		t.Errorf("got priority %d and capacity %d, want 0 and 7", smf.Priority, smf.Capacity)
	}
}

const lmfMembers = named + `"lmfInfo":{"lmfId":"0a01"},"defaultNotificationSubscriptions":[
	{"notificationType":"N2_INFORMATION","callbackUri":"http://n2.test/x"},
	{"notificationType":"N1_MESSAGES","n1MessageClass":"LPP","callbackUri":"http://nf.test/first"},
	{"notificationType":"N1_MESSAGES","n1MessageClass":"LPP","callbackUri":"http://nf.test/second"},
	{"notificationType":"N1_MESSAGES","n1MessageClass":"LCS","callbackUri":"file:///x"}]`

func TestLMF(t *testing.T) {
	want := &nf.Instance{
		ID: "nf-0", InstanceID: "nf-0", Type: nf.LMF, Source: nf.Discovered, URL: "http://nf.test",
		RoutingIDs: []string{"0a01", "\x0a\x01"}, N1NotifyURIs: map[nf.N1Class]string{"LPP": "http://nf.test/first"},
	}
	if diff := cmp.Diff(want, readOne(t, nf.LMF, lmfMembers)); diff != "" {
		t.Error(diff)
	}
}

func TestOnlyAnNEFThatSaysSoIsAUASNF(t *testing.T) {
	found := read(t, nf.UASNF, named+`"nefInfo":{}`, named+`"nefInfo":{"uasNfFunctionalityInd":true}`,
		named+`"nfServices":[{"serviceName":"nnef-authentication"}]`, named+`"nfServices":[{"serviceName":"nnef-pfdmanagement"}]`)
	if len(found.instances) != 2 || found.instances[0].ID != "nf-1" || found.instances[1].ID != "nf-2" {
		t.Errorf("got %d instances, and ignored %q; want nf-1 and nf-2", len(found.instances), found.ignored)
	}
}

var uselessCases = map[string]string{
	named + `"nfStatus":"SUSPENDED"`:                                "its status is",
	named + offering(`"nfServiceStatus":"SUSPENDED"`):               "does not offer nsmf-pdusession",
	named + `"nfType":"UDM"`:                                        "its type is",
	named + `"nfInstanceId":"a\nb"`:                                 "is no ID",
	named + `"nfInstanceId":"nf-0"`:                                 "listed twice",
	named + `"priority":-1`:                                         "priority",
	named + `"smfInfo":{"taiList":[{` + abroad + `,"tac":"0001"}]}`: "no slice or tracking area",
	named + `"sNssais":[{"sst":1,"sd":"123"}]`:                      `sd "123" is not six hex digits`,
	named + `"smfInfo":{"taiList":[{` + here + `,"tac":"x"}]}`:      `tac "x" is not`,
	`"fqdn":"nf.test/path"`:                                         "no usable address",
	named + offering(`"scheme":"ftp"`):                              "no usable address",
}

func TestUselessProfileSpoilsNoOther(t *testing.T) {
	for members, want := range uselessCases {
		found := read(t, nf.SMF, `"fqdn":"good.test"`, members)
		if len(found.instances) != 1 || len(found.ignored) != 1 || !strings.Contains(found.ignored[0], want) {
			t.Errorf("{%s}: got %d instances and ignored %q, want one of each and %q", members, len(found.instances), found.ignored, want)
		}
	}
}

func TestRefusedEntrySpoilsNoOther(t *testing.T) {
	found := read(t, nf.SMF, named+`"sNssais":[{"sst":1},{"sst":2,"sd":"123"}]`)
	if len(found.instances) != 1 || len(found.ignored) != 1 || !strings.Contains(found.ignored[0], `in part: sd "123"`) {
		t.Errorf("got %d instances, and ignored %q", len(found.instances), found.ignored)
	}
}

func TestProfilesBeyondTheLimitAreReported(t *testing.T) {
	found := read(t, nf.SMF, slices.Repeat([]string{`"fqdn":"nf.test"`}, MaxInstances+3)...)
	if want := []string{"3 profiles beyond the limit of 256"}; len(found.instances) != MaxInstances || !slices.Equal(found.ignored, want) {
		t.Errorf("got %d instances, and ignored %q", len(found.instances), found.ignored)
	}
}

// FuzzSearchResult checks that whatever is discovered can be shown, called and ranked.
func FuzzSearchResult(f *testing.F) {
	for _, cases := range []map[string]string{addressCases, uselessCases} {
		for members := range cases {
			f.Add(answerWith(nf.SMF, members))
		}
	}
	for _, c := range coverageCases {
		f.Add(answerWith(nf.SMF, named+c.members))
	}
	f.Add(answerWith(nf.LMF, lmfMembers))
	f.Add(`{"validityPeriod":9223372036854775807,"nfInstances":null}`)
	f.Fuzz(func(t *testing.T, text string) {
		var result searchResult
		if model.Decode([]byte(text), &result) != nil {
			return
		}
		for _, target := range targets {
			found := result.read(target, home, nil)
			if found.validity < time.Second || found.validity > MaxValidity {
				t.Errorf("the validity is %v", found.validity)
			}
			for _, instance := range found.instances {
				origin, err := sbi.Origin(instance.URL)
				if err != nil || !slices.Contains(found.origins, origin) || !plainName.MatchString(instance.ID) {
					t.Errorf("%q at %q cannot be called: %v", instance.ID, instance.URL, err)
				}
			}
			smfselect.Rank(found.instances, smfselect.Query{DNN: "internet", Location: nf.Location{TAC: 1, HasTAC: true}})
		}
	})
}
