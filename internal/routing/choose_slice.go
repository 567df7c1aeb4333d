package routing

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
)

// The origins of a slice that the UE did not name.
const (
	onlySlice      origin = "the only slice that the UE may use here"
	defaultSlice   origin = "the subscription's default slice"
	sliceWithDNN   origin = "the slice in which the DNN is subscribed"
	preferredSlice origin = "the slice that policy.slice_preference puts first"
	firstSlice     origin = "the first slice that fits"
)

// chooseSlice is the first half of a1iii A: the UE's slice, else a default.
func (r *request) chooseSlice() bool {
	if s := r.Payload.SNSSAI; !s.IsZero() {
		r.useSlice(s, r.Payload.MappedSNSSAI)
		return false
	}
	candidates := slices.DeleteFunc(slices.Collect(r.allowedSlices(r.Access)),
		func(s uectx.AllowedSlice) bool { return r.outsideServiceArea(s.SNSSAI) })
	r.found.sliceOrigin = onlySlice
	switch {
	case len(candidates) == 0:
		return r.decideUnder(cmp.Or(r.found.selection, abnormal+"a1"), noSlice)
	case len(candidates) > 1:
		if r.readSubscription() || r.found.unread != nil {
			return r.Need != NeedNothing
		}
		candidates = r.narrowSlices(candidates)
	}
	r.Establishment.SNSSAI, r.Establishment.MappedSNSSAI = candidates[0].SNSSAI, candidates[0].Mapped
	return false
}

// narrowSlices is the operator policy for which the clause leaves room. Each
// test is skipped if no candidate would pass it. The first that remains is used.
func (r *request) narrowSlices(candidates []uectx.AllowedSlice) []uectx.AllowedSlice {
	r.found.sliceOrigin = firstSlice
	keep := func(why origin, test func(uectx.AllowedSlice) bool) {
		if len(candidates) == 1 || !slices.ContainsFunc(candidates, test) {
			return
		}
		if candidates = slices.DeleteFunc(candidates, func(s uectx.AllowedSlice) bool { return !test(s) }); len(candidates) == 1 {
			r.found.sliceOrigin = why
		}
	}
	keep(defaultSlice, func(s uectx.AllowedSlice) bool { return r.subscribed(s.SNSSAI, s.Mapped).Default })
	keep(sliceWithDNN, func(s uectx.AllowedSlice) bool {
		_, mode := lookUpDNN(r.subscribed(s.SNSSAI, s.Mapped), cmp.Or(r.Payload.DNN, r.Establishment.DNN))
		return mode != ""
	})
	for _, preferred := range r.Policy.SlicePreference {
		keep(preferredSlice, func(s uectx.AllowedSlice) bool { return s.SNSSAI == preferred })
	}
	return candidates
}

var noSlice = define(reasonCode{
	code: "no_slice", rules: failedSelection,
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "The UE names no slice, and none is allowed and valid where it is",
	reason: func(r *request) string {
		return fmt.Sprintf("the UE names no slice, and none is both allowed on %s access and valid in %s (allowed: %s)",
			accessName(r.Access), r.area(), list(r.allowedNSSAI(r.Access)))
	},
	fix: "check the UE's allowed NSSAI for this access, and service_area_tacs in policy.slices",
})

// allowedSlices yields the allowed NSSAI of an access, then the slices that are
// partially allowed in the UE's tracking area.
func (r *request) allowedSlices(access nas.Access) iter.Seq[uectx.AllowedSlice] {
	ue := r.UE
	return func(yield func(uectx.AllowedSlice) bool) {
		for _, s := range ue.Accesses[access].AllowedNSSAI {
			if !yield(s) {
				return
			}
		}
		if access != nas.Access3GPP || !ue.Location.HasTAC {
			return
		}
		for _, s := range ue.PartiallyAllowed {
			if slices.Contains(s.TACs, ue.Location.TAC) && !yield(s.AllowedSlice) {
				return
			}
		}
	}
}

func (r *request) useSlice(s, claimedMapping nas.SNSSAI) {
	r.Establishment.SNSSAI, r.Establishment.MappedSNSSAI = s, r.mappingOf(s, claimedMapping)
}

// mappingOf returns the HPLMN's S-NSSAI for a slice. The allowed NSSAI has the
// last word; where it has no mapping, that of a roaming UE is believed.
func (r *request) mappingOf(s, claimed nas.SNSSAI) (mapped nas.SNSSAI) {
	for _, access := range [...]nas.Access{r.Access, r.Access.Other()} {
		for allowed := range r.allowedSlices(access) {
			if allowed.SNSSAI == s && (mapped.IsZero() || allowed.Mapped == claimed && !claimed.IsZero()) {
				mapped = allowed.Mapped
			}
		}
	}
	if home := r.UE.HomePLMN; mapped.IsZero() && !home.IsZero() && home != r.Policy.PLMN {
		return claimed
	}
	return mapped
}

// servingSliceOf is the reverse, for a slice that the UDM names.
func (r *request) servingSliceOf(home nas.SNSSAI) nas.SNSSAI {
	return cmp.Or(r.sliceMappedTo(home), home)
}

// sliceMappedTo returns the allowed slice that stands for one of the HPLMN, if any.
func (r *request) sliceMappedTo(home nas.SNSSAI) nas.SNSSAI {
	for allowed := range r.allowedSlices(r.Access) {
		if !home.IsZero() && allowed.Mapped == home {
			return allowed.SNSSAI
		}
	}
	return nas.SNSSAI{}
}

// replaceSlice adds the alternative of a slice, or of its mapped one, that is to be replaced. The
// policy alone says whether it is: once the slice is available again, an
// alternative that the UE still sends is left out. It never ends the request.
func (r *request) replaceSlice() bool {
	e := &r.Establishment
	alternative := r.Policy.slice(e.SNSSAI).ReplacedBy
	ofHome := slices.IndexFunc(r.Policy.MappedSliceReplacements, func(s SliceReplacement) bool { return s.From == e.MappedSNSSAI })
	switch {
	case alternative.IsZero() && ofHome < 0, !r.supports(uectx.SliceReplacement):
		return false
	case ofHome >= 0:
		e.MappedAlternativeSNSSAI = r.Policy.MappedSliceReplacements[ofHome].To
		e.AlternativeSNSSAI = cmp.Or(alternative, r.sliceMappedTo(e.MappedAlternativeSNSSAI), e.SNSSAI)
	case r.Payload.AlternativeSNSSAI == alternative:
		e.AlternativeSNSSAI, e.MappedAlternativeSNSSAI = alternative, r.mappingOf(alternative, r.Payload.MappedAlternativeSNSSAI)
	default:
		e.AlternativeSNSSAI, e.MappedAlternativeSNSSAI = alternative, r.mappingOf(alternative, nas.SNSSAI{})
	}
	e.ReplaceInPlace = r.Policy.ReplaceInPlace
	return false
}
