// Package smfselect ranks the SMFs for a slice, a DNN and a tracking area.
//
// It does no I/O and keeps no state: the same query over the same instances,
// in whatever order they are listed, gives the same ranking on every replica.
package smfselect

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Query is what a session needs of an SMF. An absent slice, DNN or TAC rules
// out no SMF.
type Query struct {
	UE       nf.UEID // spreads UEs over SMFs of equal priority
	SNSSAI   nas.SNSSAI
	DNN      nas.DNN
	Location nf.Location
}

// Fit is how close an SMF comes to serving a query. Greater is closer.
type Fit uint8

// The degrees of fit.
const (
	NotServed   Fit = iota // not that DNN in that slice
	OutsideArea            // only in other tracking areas
	Drained                // it would, but takes no new sessions
	Serves
)

// Match returns how well an SMF fits, and its priority for the query: the
// best among the blocks of its coverage that serve it.
func Match(smf *nf.Instance, q Query) (fit Fit, priority uint16) {
	if smf.Source == nf.Delegated || len(smf.Coverage) == 0 {
		fit, priority = Serves, smf.Priority
	}
	for i := range smf.Coverage {
		block := &smf.Coverage[i]
		blockFit, blockPriority := matchBlock(block, q), smf.Priority
		if block.Priority != nil {
			blockPriority = *block.Priority
		}
		if blockFit > fit || blockFit == fit && blockPriority < priority {
			fit, priority = blockFit, blockPriority
		}
	}
	if fit == Serves && smf.Drained {
		fit = Drained
	}
	return fit, priority
}

// Served returns a query for each pair of a slice and a DNN that an SMF lists. The
// wildcard DNN stands for all, and so does the absent slice.
func Served(smf *nf.Instance) (served []Query) {
	add := func(snssai nas.SNSSAI, dnns []nas.DNN) {
		if len(dnns) == 0 {
			dnns = []nas.DNN{nas.WildcardDNN}
		}
		for _, dnn := range dnns {
			if q := (Query{SNSSAI: snssai, DNN: dnn}); !slices.Contains(served, q) {
				served = append(served, q)
			}
		}
	}
	for _, block := range smf.Coverage {
		for _, s := range block.Slices {
			add(s.SNSSAI, s.DNNs)
		}
	}
	if len(smf.Coverage) == 0 || slices.ContainsFunc(smf.Coverage, func(c nf.Coverage) bool { return len(c.Slices) == 0 }) {
		add(nas.SNSSAI{}, nil)
	}
	return served
}

func matchBlock(block *nf.Coverage, q Query) Fit {
	serves := func(s nf.SliceCoverage) bool { return CoversSlice(s, q.SNSSAI) && CoversDNN(s, q.DNN) }
	switch {
	case len(block.Slices) > 0 && !slices.ContainsFunc(block.Slices, serves):
		return NotServed
	case q.Location.HasTAC && !coversTAC(block.Area, q.Location.TAC):
		return OutsideArea
	}
	return Serves
}

// CoversSlice reports whether s takes in a slice. No SD is not a wildcard.
func CoversSlice(s nf.SliceCoverage, snssai nas.SNSSAI) bool {
	if snssai.IsZero() || s.SNSSAI == snssai {
		return true
	}
	return s.SNSSAI.SST() == snssai.SST() && (s.AnySD || snssai.HasSD() && inRanges(s.SDRanges, snssai.SD()))
}

// CoversDNN reports whether s takes in a DNN.
func CoversDNN(s nf.SliceCoverage, dnn nas.DNN) bool {
	return dnn == "" || len(s.DNNs) == 0 ||
		slices.ContainsFunc(s.DNNs, func(served nas.DNN) bool { return served == nas.WildcardDNN || served.Equal(dnn) })
}

func coversTAC(area nf.Area, tac nas.TAC) bool {
	if len(area.Patterns) == 0 {
		return len(area.TACs) == 0 || inRanges(area.TACs, uint32(tac))
	}
	spellings := spellingsOf(tac)
	return inRanges(area.TACs, uint32(tac)) || slices.ContainsFunc(area.Patterns, func(pattern *regexp.Regexp) bool {
		return slices.ContainsFunc(spellings, pattern.MatchString)
	})
}

// spellingsOf returns the ways in which TS 29.571 lets a TAC be written: six
// hex digits or, if it fits, four, in either case.
func spellingsOf(tac nas.TAC) []string {
	lower := fmt.Sprintf("%06x", uint32(tac))
	upper := strings.ToUpper(lower)
	if strings.HasPrefix(lower, "00") {
		return []string{lower, upper, lower[2:], upper[2:]}
	}
	return []string{lower, upper}
}

func inRanges(ranges []nf.Range, value uint32) bool {
	return slices.ContainsFunc(ranges, func(r nf.Range) bool { return r.First <= value && value <= r.Last })
}
