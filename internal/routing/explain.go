package routing

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/amf-router/amf-router/internal/nas"
)

// Reason says in one sentence, for people, which values decided. Text from a UE
// or a peer is quoted in it, as in [Decision.Hints] and [Decision.Warnings].
func (d *Decision) Reason() string {
	if d.reasonCode == nil {
		return ""
	}
	return d.reasonCode.reason(d.request())
}

// maxNearMisses bounds the hints of a decision, which can also have a fix.
const maxNearMisses = 5

// Hints names what nearly matched in a reject, and then what to change.
func (d *Decision) Hints() (hints []string) {
	if d.reasonCode == nil {
		return nil
	}
	if d.reasonCode.nearMisses != nil {
		hints = distinct(d.reasonCode.nearMisses(d.request()))
		hints = hints[:min(len(hints), maxNearMisses)]
	}
	if d.reasonCode.fix != "" {
		hints = append(hints, d.reasonCode.fix)
	}
	return hints
}

// Warnings says what was odd about the message, though not fatal.
func (d *Decision) Warnings() []string {
	if d.in == nil {
		return nil
	}
	p := d.in.Payload
	warnings := slices.Clip(p.Warnings)
	switch {
	case p.Fault != nil:
	case p.PayloadContainerType == nas.ServiceLevelAA:
		warnings = append(warnings, nas.DecodeServiceLevelAA(p.Payload).Warnings...)
	case p.PayloadContainerType == nas.N1SM:
		warnings = append(warnings, d.ignoredIEs()...)
	}
	return warnings
}

func (d *Decision) ignoredIEs() (warnings []string) {
	p, e := d.in.Payload, &d.Establishment
	if p.HasOldPDUSessionID && p.RequestType != nas.InitialRequest {
		warnings = append(warnings, fmt.Sprintf("old PDU session ID %d is ignored, since the request is not an initial request", p.OldPDUSessionID))
	}
	if e.SNSSAI != p.SNSSAI {
		return warnings
	}
	switch mapped := cmp.Or(e.MappedSNSSAI, e.SNSSAI); {
	case p.MappedSNSSAI.IsZero() || p.MappedSNSSAI == mapped:
	case e.MappedSNSSAI.IsZero():
		warnings = append(warnings, fmt.Sprintf("mapped S-NSSAI %v is ignored, since the UE is not roaming: its home_plmn is this network, or not given", p.MappedSNSSAI))
	default:
		warnings = append(warnings, fmt.Sprintf("mapped S-NSSAI %v is ignored: for this UE, slice %v stands for %v", p.MappedSNSSAI, e.SNSSAI, mapped))
	}
	if !p.AlternativeSNSSAI.IsZero() && !e.AlternativeSNSSAI.IsZero() && p.AlternativeSNSSAI != e.AlternativeSNSSAI {
		warnings = append(warnings, fmt.Sprintf("alternative S-NSSAI %v is ignored: slice %v is replaced by %v", p.AlternativeSNSSAI, e.SNSSAI, e.AlternativeSNSSAI))
	}
	return warnings
}

// request returns a copy of the request as it ended.
func (d *Decision) request() *request { return &request{d.in, *d} }

// The rest of this file is the phrases that reasons share.

// says is a reason without values.
func says(sentence string) func(*request) string { return func(*request) string { return sentence } }

func (r *request) sessionIsAtSMF() string {
	kind := "PDU session"
	if r.onEmergencySession() {
		kind = "emergency PDU session"
	}
	return fmt.Sprintf("%s %d (%s) is at SMF %s", kind, r.Payload.PDUSessionID, r.dnnInSlice(), text(r.Target))
}

func (r *request) smfServes() string {
	var notes []string
	for _, o := range []origin{r.found.sliceOrigin, r.found.dnnOrigin} {
		if o != "" {
			notes = append(notes, string(o))
		}
	}
	if e := &r.Establishment; !e.AlternativeSNSSAI.IsZero() {
		notes = append(notes, fmt.Sprintf("in place of slice %v", e.SNSSAI))
	}
	if r.found.replacedBy != "" {
		notes = append(notes, fmt.Sprintf("selected by %s in place of DNN %q", r.found.replacedBy, cmp.Or(r.Payload.DNN, r.Establishment.DNN)))
	}
	sentence := fmt.Sprintf("SMF %s serves %s", text(r.Target), r.dnnInSlice())
	if len(notes) > 0 {
		sentence += " (" + strings.Join(notes, "; ") + ")"
	}
	return sentence
}

func (r *request) dnnInSlice() string {
	switch dnn, slice := r.dnn(), r.slice(); {
	case dnn == "" && slice.IsZero():
		return "no particular DNN or slice"
	case dnn == "":
		return fmt.Sprintf("slice %v", slice)
	case slice.IsZero():
		return fmt.Sprintf("DNN %q", dnn)
	default:
		return fmt.Sprintf("DNN %q in slice %v", dnn, slice)
	}
}

// subscribedSliceName names the slice under which the subscription was read.
func (r *request) subscribedSliceName() string {
	e := &r.Establishment
	if e.MappedSNSSAI.IsZero() {
		return fmt.Sprintf("slice %v", e.SNSSAI)
	}
	return fmt.Sprintf("home slice %v (mapped from %v)", e.MappedSNSSAI, e.SNSSAI)
}

func (r *request) area() string {
	if !r.UE.Location.HasTAC {
		return "an unknown TAC"
	}
	return fmt.Sprintf("TAC %d", r.UE.Location.TAC)
}

func (r *request) sessionIDs() string {
	var ids []uint8
	for i := range r.UE.Sessions {
		if id := r.UE.Sessions[i].ID; id != r.Released {
			ids = append(ids, uint8(id))
		}
	}
	return list(ids)
}

func (r *request) allowedNSSAI(access nas.Access) (nssai []nas.SNSSAI) {
	for s := range r.allowedSlices(access) {
		nssai = append(nssai, s.SNSSAI)
	}
	return nssai
}

func accessName(access nas.Access) string {
	if access == nas.Access3GPP {
		return "3GPP"
	}
	return "non-3GPP"
}

// brief writes a time as the configuration does: 5m, not 5m0s.
func brief(d time.Duration) string {
	return strings.NewReplacer("h0m0s", "h", "m0s", "m").Replace(d.String())
}

// maxListed bounds the members of a list that a sentence names.
const maxListed = 16

// list names values, each once, for a sentence.
func list[T comparable](values []T) string {
	values = distinct(values)
	if len(values) == 0 {
		return "none"
	}
	var names []string
	for _, v := range values[:min(len(values), maxListed)] {
		names = append(names, text(fmt.Sprint(v)))
	}
	if more := len(values) - len(names); more > 0 {
		names = append(names, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(names, ", ")
}

func distinct[T comparable](values []T) (unique []T) {
	seen := make(map[T]bool, len(values))
	for _, v := range values {
		if !seen[v] {
			seen[v], unique = true, append(unique, v)
		}
	}
	return unique
}

// text returns a name as it is, or quoted if a terminal could mistake it.
func text(s string) string {
	if strings.ContainsFunc(s, func(c rune) bool { return c == utf8.RuneError || !strconv.IsPrint(c) }) {
		return strconv.Quote(s)
	}
	return s
}

func errorText(err error) string { return text(fmt.Sprint(err)) }
