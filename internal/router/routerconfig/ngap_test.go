package routerconfig

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/nf"
)

// withNGAP returns a file whose node has the required keys, and more.
func withNGAP(more string) string {
	return plmn + `ngap: {listen: ["unix:///run/n2.sock"], tacs: [1], slices: [1], ` + more + "}\n"
}

func TestDefaultsOfTheNode(t *testing.T) {
	want := &config.NGAP{
		AMFName: "amf-router", RelativeCapacity: 255, IMSVoice: true,
		Timers: config.NGAPTimers{T3512: 54 * time.Minute, T3513: 4 * time.Second, Retransmission: 6 * time.Second},
		Limits: config.NGAPLimits{GNBs: 1024, UnauthenticatedUEs: 20000, DeactivationsPerSecond: 1000},
	}
	expectEqual(t, "DefaultNGAP", config.DefaultNGAP(), want)
	want.Listen, want.TACs, want.Slices = []string{"unix:///run/n2.sock"}, []nas.TAC{1}, []nas.SNSSAI{sst(1)}
	expectEqual(t, "the section", mustParse(t, withNGAP("")).NGAP, want)
	expectEqual(t, "without the section", mustParse(t, plmn).NGAP, nil)
	expectEqual(t, "the zone", want.TimeZone.Location().String(), "UTC")
}

func TestKeysOfTheNode(t *testing.T) {
	c := mustParse(t, withNGAP("integrity: [nia1, NIA0, NIA2], ciphering: [NEA0], time_zone: Europe/Helsinki, storage_key_file: key")+
		`ausfs: [{id: a, url: "http://a"}]`)
	expectEqual(t, "integrity", c.NGAP.Integrity, []security.Integrity{security.NIA1, security.NIA2})
	expectEqual(t, "ciphering", c.NGAP.Ciphering, []security.Ciphering{security.NEA0})
	expectEqual(t, "the zone", c.NGAP.TimeZone.Location().String(), "Europe/Helsinki")
	expectEqual(t, "files", c.Files(), []string{"key"})
	expectEqual(t, "AUSFs", c.NFs[nf.AUSF], []*nf.Instance{{ID: "a", Type: nf.AUSF, URL: "http://a"}})
	expectEqual(t, "restart", RestartKeys(c, mustParse(t, withNGAP(""))), []string{"ngap"})
}

func TestMistakesInTheNodesSection(t *testing.T) {
	for text, want := range map[string]string{
		plmn + `ngap: {tacs: [1], slices: [1]}`:                              `ngap.listen: the key is required`,
		plmn + `ngap: {listen: [], tacs: [1], slices: [1]}`:                  `ngap.listen: the list is empty`,
		plmn + `ngap: {listen: ["127.0.0.5:38412"], tacs: [1], slices: [1]}`: `ngap.listen[0]: "127.0.0.5:38412" is not an N2 address`,
		plmn + `ngap: {listen: ["sctp://a"], tacs: [1, 0x1], slices: [1]}`:   `ngap.tacs[1]: duplicate: TAC 1`,
		withNGAP(`integrity: [NIA0]`):                                        `ngap.integrity: NIA0 protects nothing`,
		withNGAP(`integrity: [NEA2]`):                                        `ngap.integrity[0]: "NEA2" is none of the algorithms`,
		withNGAP(`further_plmns: [{mcc: 001, mnc: 01}]`):                     `ngap.further_plmns[0]: duplicate`,
		withNGAP(`amf_name: my_amf`):                                         `ngap.amf_name: "my_amf": NGAP allows`,
		withNGAP(`time_zone: Helsinki`):                                      `ngap.time_zone: "Helsinki" is not a time zone`,
		withNGAP(`storage_key: short`):                                       `ngap.storage_key: want 16 or more`,
		withNGAP(`t3512: 1m`):                                                `ngap.t3512: unknown key "t3512"; it belongs under ngap.timers`,
	} {
		_, err := Parse("c.yaml", []byte(text))
		expectOneError(t, text, err, "c.yaml:2: "+want)
	}
}

func TestDoubtsAboutTheNodesSection(t *testing.T) {
	for more, want := range map[string]string{
		``:                               `ngap: no UE can be authenticated`,
		`integrity: [NIA2, NIA0]`:        `ngap.integrity[1]: ignored`,
		`timers: {mobile_reachable: 1m}`: `ngap.timers.mobile_reachable: not above t3512`,
	} {
		warnings := mustParse(t, withNGAP(more)).Warnings
		if !slices.ContainsFunc(warnings, func(w string) bool { return strings.HasPrefix(w, "c.yaml:2: "+want) }) {
			t.Errorf("%s\n got: %q\nwant: %s", more, warnings, want)
		}
	}
}
