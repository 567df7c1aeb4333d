package routing

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// Undelivered returns what a forwarded payload comes to when the call to its NF
// fails with err: one that belongs to a session is returned, any other dropped.
// NF and Target still name the NF, and a session released by a12 stays released.
// A decision with another outcome is returned as it is.
func (d *Decision) Undelivered(err error) Decision {
	if d.Outcome != Forwarded {
		return *d
	}
	r := d.request()
	r.found.err = err
	r.Operation, r.ReleaseAssistance = NoOperation, nas.DDXNoInformation

	f := noAnswer
	switch {
	case errors.Is(err, nf.ErrNotSent):
		f = unreachable
	case errors.Is(err, nf.ErrNotFound):
		f = notFound
	case errors.Is(err, nf.ErrRefused):
		f = refused
	}
	switch {
	case r.NF != nf.SMF:
		r.decideUnder(abortedUnder[r.Rule], f.dropped)
	case r.Payload.PayloadContainerType == nas.CIoTUserData:
		r.decideUnder(abnormal+"g2", f.returned)
	case f == unreachable && r.found.selection != "":
		r.decideUnder(r.found.selection, f.returned)
	default:
		r.decideUnder(abnormal+"a8", f.returned)
	}
	return r.Decision
}

// abortedUnder maps a bullet that forwards to the abnormal case for its failure.
// Where the clause has none, the bullet stands.
var abortedUnder = map[Rule]Rule{
	accepted + "b":  abnormal + "b2",
	accepted + "c":  abnormal + "c2",
	accepted + "c1": abnormal + "c2",
	accepted + "d":  accepted + "d",
	accepted + "e":  abnormal + "d2",
	accepted + "f":  accepted + "f",
	accepted + "g1": accepted + "g1",
	accepted + "g2": abnormal + "e1",
	accepted + "i":  accepted + "i",
	accepted + "j":  abnormal + "j1",
}

// failure is one way for a call to fail: at an SMF, and at any other NF.
type failure struct{ returned, dropped *reasonCode }

var (
	unreachable = defineFailure("unreachable", "could not be reached",
		"check its address and that it runs, with `amf-router doctor`", failedSelection...)
	notFound = defineFailure("not_found", "does not know the context",
		"the NF has lost the context, as after a restart, or its URL is wrong")
	refused = defineFailure("refused", "refused the request",
		"the NF's own log says why")
	noAnswer = defineFailure("no_answer", "gave no usable answer",
		"check the NF's load and log")
)

func defineFailure(name Code, what, fix string, moreRules ...Rule) failure {
	reason := func(r *request) string {
		who := text(r.Target)
		if errors.Is(r.found.err, nf.ErrNotSent) && len(r.Instances) > 1 {
			who = list(idsOf(r.Instances))
		}
		return fmt.Sprintf("%s %s %s: %s", r.NF, who, what, errorText(r.found.err))
	}
	return failure{
		returned: define(reasonCode{
			code: "smf_" + name, rules: append([]Rule{abnormal + "a8", abnormal + "g2"}, moreRules...),
			outcome: Returned, cause: nas.CausePayloadNotForwarded,
			meaning: "The SMF " + what, reason: reason, nearMisses: (*request).failureHints, fix: fix,
		}),
		dropped: define(reasonCode{
			code: "nf_" + name, rules: slices.Compact(slices.Sorted(maps.Values(abortedUnder))), outcome: Dropped,
			meaning: "An NF other than an SMF " + what, reason: reason, nearMisses: (*request).failureHints, fix: fix,
		}),
	}
}

// failureHints names the settings that bear on how a call has failed.
func (r *request) failureHints() (hints []string) {
	err, e := r.found.err, &r.Establishment
	refusal, wasRefused := errors.AsType[*nf.Refusal](err)
	switch {
	case wasRefused && refusal.Foreign:
		return []string{"the answer is not the NF's own: check its URL, and the routes of any proxy or SCP before it"}
	case wasRefused && !e.ReplaceInPlace && (e.SelectedDNN != "" || !e.AlternativeSNSSAI.IsZero()):
		return []string{"the SMF may not read the replacement in selectedDnn or altSnssai: set sbi.replace_in_place"}
	case wasRefused || errors.Is(err, nf.ErrNotSent) || errors.Is(err, nf.ErrUnusable):
		return nil
	}
	return []string{"if the NF is only slow, raise sbi.timeout"}
}
