package smfselect_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/smfselect"
)

var (
	plain  = nas.NewSNSSAI(1, nas.NoSD)
	withSD = nas.NewSNSSAI(1, 0x20)
	query  = smfselect.Query{UE: "imsi-001010000000001", SNSSAI: withSD, DNN: "ims", Location: nf.Location{TAC: 0x1a, HasTAC: true}}
)

func serving(s nf.SliceCoverage) nf.Instance {
	return nf.Instance{Coverage: []nf.Coverage{{Slices: []nf.SliceCoverage{s}}}}
}

func in(area nf.Area) nf.Instance { return nf.Instance{Coverage: []nf.Coverage{{Area: area}}} }

func like(pattern string) nf.Area {
	return nf.Area{Patterns: []*regexp.Regexp{regexp.MustCompile(pattern)}}
}

func TestMatch(t *testing.T) {
	elsewhere := nf.Area{TACs: []nf.Range{{First: 1, Last: 0x19}}}
	for name, c := range map[string]struct {
		smf  nf.Instance
		want smfselect.Fit
	}{
		"no coverage":           {nf.Instance{}, smfselect.Serves},
		"delegated":             {nf.Instance{Source: nf.Delegated, Coverage: in(elsewhere).Coverage}, smfselect.Serves},
		"drained":               {nf.Instance{Drained: true}, smfselect.Drained},
		"DNN in another form":   {serving(nf.SliceCoverage{SNSSAI: withSD, DNNs: []nas.DNN{"IMS.mnc001.mcc001.gprs"}}), smfselect.Serves},
		"wildcard DNN":          {serving(nf.SliceCoverage{SNSSAI: withSD, DNNs: []nas.DNN{"*"}}), smfselect.Serves},
		"another DNN":           {serving(nf.SliceCoverage{SNSSAI: withSD, DNNs: []nas.DNN{"internet"}}), smfselect.NotServed},
		"no SD is no wildcard":  {serving(nf.SliceCoverage{SNSSAI: plain}), smfselect.NotServed},
		"any SD":                {serving(nf.SliceCoverage{SNSSAI: plain, AnySD: true}), smfselect.Serves},
		"any SD of another SST": {serving(nf.SliceCoverage{SNSSAI: nas.NewSNSSAI(2, 0), AnySD: true}), smfselect.NotServed},
		"end of an SD range":    {serving(nf.SliceCoverage{SNSSAI: plain, SDRanges: []nf.Range{{First: 1, Last: 0x20}}}), smfselect.Serves},
		"past an SD range":      {serving(nf.SliceCoverage{SNSSAI: plain, SDRanges: []nf.Range{{First: 1, Last: 0x1f}}}), smfselect.NotServed},
		"in a TAC range":        {in(nf.Area{TACs: []nf.Range{{First: 0x1a, Last: 0x20}}}), smfselect.Serves},
		"past a TAC range":      {in(elsewhere), smfselect.OutsideArea},
		"six digit pattern":     {in(like(`^00001[A-F]$`)), smfselect.Serves},
		"four digit pattern":    {in(like(`^001[a-f]$`)), smfselect.Serves},
		"another pattern":       {in(like(`^2`)), smfselect.OutsideArea},
		"blocks do not mix": {nf.Instance{Coverage: []nf.Coverage{
			{Slices: []nf.SliceCoverage{{SNSSAI: withSD}}, Area: elsewhere},
			{Slices: []nf.SliceCoverage{{SNSSAI: plain}}},
		}}, smfselect.OutsideArea},
	} {
		if got, _ := smfselect.Match(&c.smf, query); got != c.want {
			t.Errorf("%s: fit %d, want %d", name, got, c.want)
		}
	}
}

func TestWhatAQueryLeavesOutRulesOutNothing(t *testing.T) {
	smf := nf.Instance{Coverage: []nf.Coverage{{Slices: []nf.SliceCoverage{{SNSSAI: plain, DNNs: []nas.DNN{"sos"}}}, Area: like(`^2`)}}}
	if fit, _ := smfselect.Match(&smf, smfselect.Query{}); fit != smfselect.Serves {
		t.Errorf("fit %d", fit)
	}
}

func ranked(smfs []*nf.Instance, q smfselect.Query) (ids []string) {
	ranking, _ := smfselect.Rank(smfs, q)
	for _, smf := range ranking {
		ids = append(ids, smf.ID)
	}
	return ids
}

func TestRankByPriority(t *testing.T) {
	smfs := []*nf.Instance{
		{ID: "low", Priority: 9},
		{ID: "drained", Drained: true},
		{ID: "high", Priority: 2},
		{ID: "by block", Priority: 20, Coverage: []nf.Coverage{
			{Priority: new(uint16(0)), Area: like(`^2`)}, {Priority: new(uint16(5))}, {},
		}},
	}
	if got, want := ranked(smfs, query), []string{"high", "by block", "low"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRankSaysWhyNothingMatched(t *testing.T) {
	unserved, away := serving(nf.SliceCoverage{SNSSAI: plain}), in(like(`^2`))
	smfs := []*nf.Instance{&unserved, &away, {Drained: true}}
	for n, want := range []smfselect.Fit{smfselect.NotServed, smfselect.NotServed, smfselect.OutsideArea, smfselect.Drained} {
		if ranking, got := smfselect.Rank(smfs[:n], query); got != want || len(ranking) != 0 {
			t.Errorf("%d SMFs: fit %d and %d ranked, want %d and none", n, got, len(ranking), want)
		}
	}
}

func TestUEsSpreadByCapacityAndStayPut(t *testing.T) {
	const ues = 6000
	smfs := []*nf.Instance{{ID: "a"}, {ID: "b", Capacity: 200}, {ID: "c", Capacity: 300}}
	reversed := []*nf.Instance{smfs[2], smfs[1], smfs[0]}
	counts := map[string]float64{}
	for i := range ues {
		q := smfselect.Query{UE: nf.UEID(fmt.Sprintf("imsi-00101%010d", i))}
		all := ranked(smfs, q)
		counts[all[0]]++
		if !slices.Equal(all, ranked(reversed, q)) {
			t.Fatalf("%s: the ranking depends on the order of the list", q.UE)
		}
		if rest := slices.DeleteFunc(all, func(id string) bool { return id == "c" }); !slices.Equal(rest, ranked(smfs[:2], q)) {
			t.Fatalf("%s: an SMF that leaves reorders the others", q.UE)
		}
	}
	for id, share := range map[string]float64{"a": 1.0 / 6, "b": 2.0 / 6, "c": 3.0 / 6} {
		if got := counts[id] / ues; math.Abs(got-share) > 0.02 {
			t.Errorf("%s has %.3f of the UEs, want %.3f", id, got, share)
		}
	}
}
