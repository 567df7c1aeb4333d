package smfselect

import (
	"cmp"
	"math"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/amf-router/amf-router/internal/nf"
)

// Rank returns the SMFs that serve a query, best first: by lowest priority,
// then by rendezvous hashing of the UE, weighted by capacity. An SMF that
// joins or leaves therefore moves no UE but its own.
//
// The fit is that of the closest SMF: with an empty ranking, it says why.
func Rank(smfs []*nf.Instance, q Query) (ranking []*nf.Instance, closest Fit) {
	type candidate struct {
		smf      *nf.Instance
		priority uint16
		score    float64
	}
	candidates := make([]candidate, 0, usualCandidates)
	for _, smf := range smfs {
		fit, priority := Match(smf, q)
		closest = max(closest, fit)
		if fit == Serves {
			candidates = append(candidates, candidate{smf, priority, score(smf, q.UE)})
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.priority, b.priority), cmp.Compare(b.score, a.score), cmp.Compare(a.smf.ID, b.smf.ID))
	})
	ranking = make([]*nf.Instance, len(candidates))
	for i, c := range candidates {
		ranking[i] = c.smf
	}
	return ranking, closest
}

// usualCandidates is how many candidates are ranked without a heap allocation.
const usualCandidates = 8

// score is -weight/ln(u) for a hash u that is uniform in (0, 1). An SMF has the
// highest score for a share of all UEs that is its share of the weights.
func score(smf *nf.Instance, ue nf.UEID) float64 {
	var hash xxhash.Digest
	hash.ResetWithSeed(xxhash.Sum64String(smf.ID))
	_, _ = hash.WriteString(string(ue)) // never fails
	const bits = 52
	u := (float64(hash.Sum64()>>(64-bits)) + 0.5) / (1 << bits)
	return -float64(cmp.Or(smf.Capacity, nf.DefaultCapacity)) / math.Log(u)
}
