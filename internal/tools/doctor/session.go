package doctor

import (
	"cmp"
	"fmt"
	"strings"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// trySession asks the router's own rules for the SMF of a subscribed slice and DNN.
func (e *checker) trySession(mm *uectx.MMContext, subscribed nas.SNSSAI, dnn nas.DNN) Finding {
	about := Finding{Check: CheckSession, Subject: fmt.Sprintf("for %q in slice %v", dnn, subscribed)}
	if dnn == nas.WildcardDNN {
		return about.with(Skipped, "every DNN is subscribed; try one with 'amf-router explain'", "")
	}
	slice := uectx.AllowedSlice{SNSSAI: subscribed}
	for _, allowed := range allowedNSSAI(mm) {
		if allowed.Mapped == subscribed {
			slice = allowed
		}
	}
	d := e.decide(mm, slice, dnn)
	if d.Outcome != routing.Forwarded {
		if !e.discovered(nf.SMF) {
			return about.with(Skipped, "its SMF cannot be discovered from here", "")
		}
		fix := cmp.Or(strings.Join(d.Hints(), "; "), "see "+string(d.Code)+" in docs/rules.md")
		return about.with(Failed, fmt.Sprintf("would get #%d: %s", d.Cause, d.Reason()), fix)
	}
	for _, smf := range d.Instances {
		if nf.Find(e.answering[nf.SMF], smf.ID) != nil {
			return about.ok("goes to SMF " + smf.ID)
		}
	}
	return about.with(Failed, "no SMF that serves it answers", "see to SMF "+d.Target+" first")
}

// decide leaves out what passes: the UE's flags and sessions, and congestion.
func (e *checker) decide(mm *uectx.MMContext, slice uectx.AllowedSlice, dnn nas.DNN) routing.Decision {
	ue := &uectx.UE{MMContext: uectx.MMContext{
		Identity: mm.Identity, HomePLMN: mm.HomePLMN, Location: mm.Location, Supports: mm.Supports, Subscription: mm.Subscription,
	}}
	ue.Accesses[nas.Access3GPP] = uectx.AccessState{CM: uectx.Connected, AllowedNSSAI: []uectx.AllowedSlice{slice}}
	policy := e.Config.Policy
	policy.Congestion = nil

	request := payload.Establishment(1, dnn)
	request.SNSSAI, request.MappedSNSSAI = slice.SNSSAI, slice.Mapped
	in := routing.Input{UE: ue, Policy: &policy, NFs: withDrains{e.core.Directory(), e.live.drainedSMFs}, Now: e.Now}
	decisions, _ := routing.DryRun(in, []nas.Payload{{ULNASTransport: request}}, nil)
	return decisions[0]
}

// withDrains is a directory in which some SMFs take no new sessions.
type withDrains struct {
	nf.Directory
	drained []string
}

func (d withDrains) Instances(t nf.Type) nf.Lookup[[]*nf.Instance] {
	known := d.Directory.Instances(t)
	if t == nf.SMF {
		known.Value = nf.MarkDrained(known.Value, d.drained)
	}
	return known
}
