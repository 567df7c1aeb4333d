package routing

import (
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/nf"
)

// readInstances ends the request if the NFs of a type have yet to be discovered.
func (r *request) readInstances(t nf.Type) bool {
	if r.NFs.Instances(t).Settled {
		return false
	}
	r.NF = t
	return r.need(NeedInstances)
}

// lookUp returns the instance of that name among those known now, or nil. Behind
// an SCP, it is the delegated instance under that name.
func (r *request) lookUp(t nf.Type, name string) *nf.Instance {
	instances := r.NFs.Instances(t).Value
	if instance := nf.Find(instances, name); instance != nil || name == "" {
		return instance
	}
	if i := slices.IndexFunc(instances, isDelegated); i >= 0 {
		delegated := *instances[i]
		delegated.ID, delegated.InstanceID = name, name
		return &delegated
	}
	return nil
}

func isDelegated(instance *nf.Instance) bool { return instance.Source == nf.Delegated }

// named leaves the instance of that name in r.Instances, or ends the request.
func (r *request) named(t nf.Type, name string, rule Rule, unknown *reasonCode) bool {
	instance := r.lookUp(t, name)
	if instance == nil {
		return r.missing(t, name, rule, unknown)
	}
	r.Instances = []*nf.Instance{instance}
	return false
}

// missing ends the request for want of an NF: for now if discovery may yet find
// one, else for good.
func (r *request) missing(t nf.Type, name string, rule Rule, g *reasonCode) bool {
	r.found.soughtType, r.found.soughtName, r.found.err = t, name, r.NFs.Instances(t).Err
	return r.readInstances(t) || r.decideUnder(rule, g)
}

// send forwards the payload to the first of r.Instances.
func (r *request) send(operation Operation, t nf.Type, rule Rule, g *reasonCode) bool {
	r.Operation, r.NF, r.Target = operation, t, r.Instances[0].ID
	return r.decideUnder(rule, g)
}

var nfUnknown = define(reasonCode{
	code: "nf_unknown", outcome: Dropped,
	rules: []Rule{
		abnormal + "b2", abnormal + "c2", abnormal + "d2", abnormal + "e1", abnormal + "j1",
		accepted + "d", accepted + "f", accepted + "g1", accepted + "j",
	},
	meaning: "The NF that should get the payload is neither configured nor discovered",
	reason:  unknownReason,
	fix:     "add the NF to the configuration, or have it register at the NRF",
})

func unknownReason(r *request) string {
	if r.found.soughtName == "" {
		return fmt.Sprintf("no %s is configured or discovered%s", r.found.soughtType, r.discoveryFailure())
	}
	return fmt.Sprintf("%s %q is neither configured nor discovered (known: %s)%s",
		r.found.soughtType, r.found.soughtName, list(idsOf(r.NFs.Instances(r.found.soughtType).Value)), r.discoveryFailure())
}

func (r *request) discoveryFailure() string {
	if r.found.err == nil {
		return ""
	}
	return ", and discovery failed: " + errorText(r.found.err)
}

func idsOf(instances []*nf.Instance) []string {
	ids := make([]string, len(instances))
	for i, instance := range instances {
		ids[i] = instance.ID
	}
	return ids
}
