package routing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/smfselect"
)

// failedSelection is the abnormal cases in which SMF selection fails: a1 without
// an old PDU session ID, a2 after a2ii, and step v of a4 and a9.
var failedSelection = []Rule{abnormal + "a1", abnormal + "a2", abnormal + "a4", abnormal + "a9"}

// The steps in this file leave r.Instances filled, or end the request.

// selectSMF ranks the SMFs for the session's slice and DNN in the UE's area.
func (r *request) selectSMF() bool {
	if r.readInstances(nf.SMF) {
		return true
	}
	smfs := r.NFs.Instances(nf.SMF)
	ranking, closest := smfselect.Rank(smfs.Value, r.query())
	switch {
	case closest == smfselect.Serves:
		return r.keepSubscribedSMFs(ranking)
	case smfs.Err != nil:
		r.found.err = smfs.Err
		return r.decideUnder(r.found.selection, smfDiscoveryFailed)
	case closest == smfselect.Drained:
		return r.decideUnder(r.found.selection, smfsDrained)
	case closest == smfselect.OutsideArea:
		return r.decideUnder(r.found.selection, noSMFInArea)
	}
	return r.decideUnder(r.found.selection, dnnNotSupported)
}

func (r *request) query() smfselect.Query {
	return smfselect.Query{UE: r.UE.ID(), SNSSAI: r.slice(), DNN: r.dnn(), Location: r.UE.Location}
}

// keepSubscribedSMFs is a1iii B: where the subscription names SMFs for the DNN,
// no other is used. An SCP's choice cannot be narrowed.
func (r *request) keepSubscribedSMFs(ranking []*nf.Instance) bool {
	if names := r.subscribedSMFs(); len(names) > 0 {
		ranking = slices.DeleteFunc(ranking, func(smf *nf.Instance) bool {
			return smf.Source != nf.Delegated && !slices.ContainsFunc(names, smf.IsNamed)
		})
		if len(ranking) == 0 {
			return r.noSubscribedSMFFits(names)
		}
	}
	r.Instances = r.reallocate(ranking)
	return false
}

// noSubscribedSMFFits leaves it to a named SMF to say that it does not serve the session.
func (r *request) noSubscribedSMFFits(names []string) bool {
	drained := false
	for _, name := range names {
		if smf := nf.Find(r.NFs.Instances(nf.SMF).Value, name); smf != nil && !smf.Drained {
			return r.namedSMF(name)
		} else if smf != nil {
			drained = true
		}
	}
	return drained && r.decideUnder(r.found.selection, smfsDrained) || r.namedSMF(names[0])
}

// subscribedSMFs returns the smfList of the DNN; for one that is not subscribed
// by name, that of the wildcard.
func (r *request) subscribedSMFs() (names []string) {
	slice, dnn := r.subscribed(r.Establishment.SNSSAI, r.Establishment.MappedSNSSAI), r.dnn()
	if len(slice.SMFs) > 0 && !slices.ContainsFunc(slice.DNNs, dnn.Equal) {
		dnn = nas.WildcardDNN
	}
	for _, smf := range slice.SMFs {
		if smf.DNN.Equal(dnn) {
			names = append(names, smf.InstanceID)
		}
	}
	return names
}

// reallocate puts an SMF that has asked to be reallocated last (a2ii).
func (r *request) reallocate(ranking []*nf.Instance) []*nf.Instance {
	old := r.found.old
	if old == nil || old.Reallocation != nf.ReallocateSMF {
		return ranking
	}
	if i := slices.IndexFunc(ranking, func(smf *nf.Instance) bool { return smf.IsNamed(old.SMF) }); i >= 0 {
		smf := ranking[i]
		return append(slices.Delete(ranking, i, i+1), smf)
	}
	return ranking
}

// noSMFAnywhere reports whether selectSMF would end in #91.
func (r *request) noSMFAnywhere() bool {
	smfs := r.NFs.Instances(nf.SMF)
	return smfs.Err == nil && len(r.smfsThatFit(smfselect.NotServed)) == len(smfs.Value)
}

func (r *request) smfsThatFit(wanted smfselect.Fit) (ids []string) {
	for _, smf := range r.NFs.Instances(nf.SMF).Value {
		if fit, _ := smfselect.Match(smf, r.query()); fit == wanted {
			ids = append(ids, smf.ID)
		}
	}
	return ids
}

var (
	dnnNotSupported = define(reasonCode{
		code: "dnn_not_supported", rules: failedSelection,
		outcome: Returned, cause: nas.CauseDNNNotSupportedOrSubscribed,
		meaning: "No SMF serves the DNN in the slice",
		reason: func(r *request) string {
			return fmt.Sprintf("no SMF serves %s (served there: %s)", r.dnnInSlice(), list(r.servedDNNs()))
		},
		nearMisses: (*request).smfHints,
		fix:        "add the DNN to that slice of an SMF, under smfs or in the SMF's NRF profile",
	})
	noSMFInArea = define(reasonCode{
		code: "no_smf_in_area", rules: failedSelection,
		outcome: Returned, cause: nas.CausePayloadNotForwarded,
		meaning: "SMFs serve the DNN in the slice, but none in the UE's tracking area",
		reason: func(r *request) string {
			return fmt.Sprintf("no SMF serves %s in %s (elsewhere: %s)", r.dnnInSlice(), r.area(), list(r.smfsThatFit(smfselect.OutsideArea)))
		},
		nearMisses: (*request).areaHints,
		fix:        "add the TAC to an SMF's tacs, or to the TAI list in its NRF profile",
	})
	smfsDrained = define(reasonCode{
		code: "smfs_drained", rules: failedSelection,
		outcome: Returned, cause: nas.CausePayloadNotForwarded,
		meaning: "Every SMF that would serve the session is drained",
		reason: func(r *request) string {
			return fmt.Sprintf("every SMF for %s in %s is drained (%s)", r.dnnInSlice(), r.area(), list(r.smfsThatFit(smfselect.Drained)))
		},
		fix: "bring one back with `amf-router smf resume`",
	})
	smfDiscoveryFailed = define(reasonCode{
		code: "smf_discovery_failed", rules: failedSelection,
		outcome: Returned, cause: nas.CausePayloadNotForwarded,
		meaning: "No known SMF serves the session, and the NRF could not be asked for more",
		reason: func(r *request) string {
			return fmt.Sprintf("no known SMF serves %s, and discovery failed: %s", r.dnnInSlice(), errorText(r.found.err))
		},
		fix: "check nrf.url with `amf-router doctor`",
	})
)

// configuredSMF takes the SMF of emergency or onboarding configuration data,
// and selects one if it names none.
func (r *request) configuredSMF(data *ConfigurationData) bool {
	if data.SMF == "" {
		return r.selectSMF()
	}
	return r.namedSMF(data.SMF)
}

// namedSMF takes the one SMF that can have the session, whatever it says that it
// serves, and even if it is drained.
func (r *request) namedSMF(name string) bool {
	return r.named(nf.SMF, name, cmp.Or(r.found.selection, abnormal+"a8"), smfUnknown)
}

var smfUnknown = define(reasonCode{
	code: "smf_unknown", rules: append([]Rule{abnormal + "a8"}, failedSelection...),
	outcome: Returned, cause: nas.CausePayloadNotForwarded,
	meaning: "The SMF that the UDM, another session or the policy names is neither configured nor discovered",
	reason:  unknownReason,
	fix:     "add that SMF under smfs, with that name as its id or instance_id, or have it register at the NRF",
})
