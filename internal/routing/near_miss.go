package routing

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/smfselect"
)

// sliceHints says where a slice that is not allowed would be, and which allowed
// one was probably meant.
func (r *request) sliceHints() (hints []string) {
	wanted := r.found.refusedSlice
	if other := r.Access.Other(); r.allowedOn(other, wanted) {
		hints = append(hints, fmt.Sprintf("slice %v is allowed on %s access only", wanted, accessName(other)))
	}
	for _, s := range r.UE.PartiallyAllowed {
		if s.SNSSAI == wanted {
			hints = append(hints, fmt.Sprintf("slice %v is partially allowed: on 3GPP access, in TACs %s", wanted, list(s.TACs)))
		}
	}
	for _, s := range r.allowedNSSAI(r.Access) {
		if slip := sdSlip(wanted, s); slip != "" {
			hints = append(hints, fmt.Sprintf("slice %v is allowed%s", s, slip))
		}
	}
	return hints
}

// subscribedSliceHints is for a slice that the subscription lacks altogether.
func (r *request) subscribedSliceHints() (hints []string) {
	e := &r.Establishment
	if !r.subscribed(e.SNSSAI, e.MappedSNSSAI).SNSSAI.IsZero() {
		return nil
	}
	wanted := cmp.Or(e.MappedSNSSAI, e.SNSSAI)
	var subscribed []nas.SNSSAI
	for _, s := range r.subscribedSlices() {
		subscribed = append(subscribed, s.SNSSAI)
		if slip := sdSlip(wanted, s.SNSSAI); slip != "" {
			hints = append(hints, fmt.Sprintf("slice %v is subscribed%s", s.SNSSAI, slip))
		}
	}
	return append(hints, fmt.Sprintf("the subscription has no slice %v at all (it has: %s)", wanted, list(subscribed)))
}

// subscriptionHints looks for a DNN in the subscription's other slices, and for
// one like it in this slice.
func (r *request) subscriptionHints() (hints []string) {
	e := &r.Establishment
	for _, s := range r.subscribedSlices() {
		if _, mode := lookUpDNN(s, e.DNN); mode == "" {
			continue
		}
		hint := fmt.Sprintf("DNN %q is subscribed in slice %v", e.DNN, s.SNSSAI)
		if !r.allowedOn(r.Access, r.servingSliceOf(s.SNSSAI)) {
			hint += ", which is not allowed here"
		}
		hints = append(hints, hint)
	}
	for _, dnn := range r.subscribed(e.SNSSAI, e.MappedSNSSAI).DNNs {
		if oneLetterOff(e.DNN, dnn) {
			hints = append(hints, fmt.Sprintf("DNN %q is one letter off the subscribed %q", e.DNN, dnn))
		}
	}
	if len(hints) > 0 && r.found.sliceOrigin != "" {
		hints = append(hints, fmt.Sprintf("the UE named no slice, so %v was taken: %s", e.SNSSAI, r.found.sliceOrigin))
	}
	return append(hints, r.subscribedSliceHints()...)
}

// eachServed calls visit with every slice that an SMF lists.
func (r *request) eachServed(visit func(*nf.Instance, nf.SliceCoverage)) {
	for _, smf := range r.NFs.Instances(nf.SMF).Value {
		for _, block := range smf.Coverage {
			for _, served := range block.Slices {
				visit(smf, served)
			}
		}
	}
}

func (r *request) servedDNNs() (dnns []nas.DNN) {
	r.eachServed(func(_ *nf.Instance, served nf.SliceCoverage) {
		if smfselect.CoversSlice(served, r.slice()) {
			dnns = append(dnns, served.DNNs...)
		}
	})
	return dnns
}

// smfHints looks for an SMF that serves a DNN in another slice, or one like it
// in this slice.
func (r *request) smfHints() (hints []string) {
	if len(r.NFs.Instances(nf.SMF).Value) == 0 {
		return []string{"no SMF is configured or discovered at all"}
	}
	r.eachServed(func(smf *nf.Instance, served nf.SliceCoverage) {
		if smfselect.CoversDNN(served, r.dnn()) {
			hints = append(hints, fmt.Sprintf("SMF %s serves it in slice %v%s", text(smf.ID), served.SNSSAI, sdSlip(r.slice(), served.SNSSAI)))
		}
		for _, dnn := range served.DNNs {
			if smfselect.CoversSlice(served, r.slice()) && oneLetterOff(r.dnn(), dnn) {
				hints = append(hints, fmt.Sprintf("SMF %s serves DNN %q, which is one letter off", text(smf.ID), dnn))
			}
		}
	})
	return hints
}

// areaHints names the tracking areas in which the session would have an SMF.
func (r *request) areaHints() (hints []string) {
	for _, smf := range r.NFs.Instances(nf.SMF).Value {
		for _, block := range smf.Coverage {
			if fit, _ := smfselect.Match(&nf.Instance{Coverage: []nf.Coverage{block}}, r.query()); fit == smfselect.OutsideArea {
				hints = append(hints, fmt.Sprintf("SMF %s serves it in TACs %s", text(smf.ID), list(areaNames(block.Area))))
			}
		}
	}
	return hints
}

func areaNames(area nf.Area) (names []string) {
	for _, tacs := range area.TACs {
		name := fmt.Sprint(tacs.First)
		if tacs.Last != tacs.First {
			name += fmt.Sprintf(" to %d", tacs.Last)
		}
		names = append(names, name)
	}
	for _, pattern := range area.Patterns {
		names = append(names, fmt.Sprintf("like %q", pattern))
	}
	return names
}

// sdSlip ends a hint with the likely mistake that sets two slices of one SST
// apart. It is empty if there is none.
func sdSlip(wanted, other nas.SNSSAI) string {
	switch {
	case wanted.IsZero() || wanted == other || wanted.SST() != other.SST():
		return ""
	case !wanted.HasSD():
		return fmt.Sprintf(": is the SD missing from %v? No SD is not a wildcard", wanted)
	case !other.HasSD():
		return fmt.Sprintf(": is SD %06x missing there? No SD is not a wildcard", wanted.SD())
	}
	small, large := min(wanted.SD(), other.SD()), max(wanted.SD(), other.SD())
	if strconv.FormatUint(uint64(small), 10) == strconv.FormatUint(uint64(large), 16) {
		return fmt.Sprintf(": was an SD meant as decimal? Hex %06x is decimal %d", small, small)
	}
	return ""
}

// oneLetterOff reports whether two DNNs differ by one letter that is added, left
// out or changed, or by two neighbours that are swapped.
func oneLetterOff(x, y nas.DNN) bool {
	a, b := []byte(strings.ToLower(string(x.NetworkIdentifier()))), []byte(strings.ToLower(string(y.NetworkIdentifier())))
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	swapped := len(a) == 2 && slices.Equal(b, []byte{a[1], a[0]})
	return isName(y) && (max(len(a), len(b)) == 1 || swapped)
}
