package doctor

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi/nfclient"
)

// ifNone is what it means to have no NF of a type. Other types may be absent.
var ifNone = map[nf.Type]Finding{
	nf.SMF:  {Status: Failed, Detail: "there is none, so every session is refused", Fix: "list one under smfs, or have one register at the NRF of nrf.url"},
	nf.AUSF: {Status: Failed, Detail: "there is none, so no UE can be authenticated", Fix: "list one under ausfs, or have one register at the NRF of nrf.url"},
	nf.UDM:  {Status: Warning, Detail: "there is none, so each UE has to be put with its subscription", Fix: "list one under udms, or have one register at the NRF of nrf.url"},
}

// An nfStatus is what is found out about the NFs of one type.
type nfStatus struct {
	findings         []Finding
	known, answering []*nf.Instance
}

func (e *checker) checkNFs(ctx context.Context) {
	e.known, e.answering = nf.Static{}, nf.Static{}
	types := nf.Targets
	if e.Config.NGAP != nil {
		types = append(slices.Clip(types), nf.AUSF)
	}
	for i, s := range inParallel(types, func(t nf.Type) nfStatus { return e.checkNFsOf(ctx, t) }) {
		e.add(s.findings...)
		e.known[types[i]], e.answering[types[i]] = s.known, s.answering
	}
}

func (e *checker) checkNFsOf(ctx context.Context, t nf.Type) (s nfStatus) {
	about := Finding{Check: Check(t)}
	if e.nrfUsable {
		ignored, err := e.core.Search(ctx, t)
		if err != nil {
			s.findings = append(s.findings, about.with(Failed, "discovery failed: "+whyNoAnswer(err), e.callFix(err, "nrf.url")))
		}
		for _, reason := range ignored {
			s.findings = append(s.findings, about.with(Warning, "a profile at the NRF is ignored: "+reason, "if that NF should be used, correct what it registers"))
		}
	}
	none, needed := ifNone[t]
	// The SCP cannot tell an NF that the core lacks from one that is down.
	s.known = slices.DeleteFunc(slices.Clone(e.core.Directory().Instances(t).Value), func(i *nf.Instance) bool { return i.Source == nf.Delegated && !needed })
	if needed && len(s.known) == 0 && e.discovered(t) {
		s.findings = append(s.findings, about.with(none.Status, none.Detail, none.Fix))
	}
	for i, finding := range inParallel(s.known, func(instance *nf.Instance) Finding { return e.ping(ctx, instance) }) {
		if s.findings = append(s.findings, finding); finding.Status == OK {
			s.answering = append(s.answering, s.known[i])
		}
	}
	return s
}

// discovered reports whether all NFs of a type are known.
func (e *checker) discovered(t nf.Type) bool {
	lookup := e.core.Directory().Instances(t)
	return lookup.Settled && lookup.Err == nil
}

func (e *checker) ping(ctx context.Context, instance *nf.Instance) Finding {
	about := Finding{Check: Check(instance.Type), Subject: instance.ID + " at " + instance.URL}
	if instance.Source == nf.Delegated {
		about.Subject = "of the SCP's choice"
	}
	source := "the address that it registers at the NRF"
	if instance.Source == nf.Configured {
		source = "its url in the configuration"
	}
	switch err := e.nfs.Ping(ctx, instance); {
	case errors.Is(err, nfclient.ErrOtherAPI):
		return about.with(Failed, fmt.Sprintf("%v, so it is no %s", err, instance.Type), "correct "+source+", which is the apiRoot alone, without the API's path")
	case err != nil:
		return about.with(Failed, whyNoAnswer(err), e.callFix(err, source))
	}
	return about.ok("answers")
}
