package routing

import (
	"errors"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
)

// DryRun decides payloads in turn, each seeing the changes of those before as
// if their NFs had accepted them (5.4.5.2.3 k). It returns a decision for each,
// and the UE as it would be afterwards; in.UE is not changed.
//
// For each [Need] it calls lookUp, which is to put the fact in the input. What
// lookUp leaves unsettled, or everything if it is nil, is treated as offline:
// the subscription cannot be had, no SMF is stored, nothing is discovered, and
// the PCF replaces no DNN.
func DryRun(in Input, payloads []nas.Payload, lookUp func(*Input, *Decision)) ([]Decision, *uectx.UE) {
	decisions := make([]Decision, len(payloads))
	ue := in.UE.Clone()
	for i := range payloads {
		own := in // each decision keeps its input
		own.Payload, own.UE = &payloads[i], ue
		decisions[i] = decideFully(&own, lookUp)
		in.Subscription, in.StoredSMFs, in.NFs = own.Subscription, own.StoredSMFs, own.NFs
		ue = own.UE.Clone()
		decisions[i].Apply(ue)
	}
	return decisions, ue
}

func decideFully(in *Input, lookUp func(*Input, *Decision)) Decision {
	for {
		d := Decide(in)
		if d.Need == NeedNothing {
			return d
		}
		if lookUp != nil {
			lookUp(in, &d)
		}
		lookUpOffline(in, &d)
	}
}

var errOffline = errors.New("no NF is asked offline")

// lookUpOffline settles a need, unless that has been done.
func lookUpOffline(in *Input, d *Decision) {
	switch d.Need {
	case NeedSubscription:
		if !in.Subscription.Settled {
			in.Subscription = nf.Lookup[*nf.Subscription]{Settled: true, Err: errOffline}
		}
	case NeedStoredSMFs:
		in.StoredSMFs.Settled = true
	case NeedReplacementDNN:
		in.ReplacementDNN.Settled = true
	case NeedPRU:
		if !in.PRU.Settled {
			in.PRU = nf.Lookup[nf.PRUType]{Settled: true, Err: errOffline}
		}
	case NeedInstances:
		if !in.NFs.Instances(d.NF).Settled {
			in.NFs = undiscovered{in.NFs, d.NF}
		}
	}
}

// undiscovered is a directory in which the discovery of one type has failed.
type undiscovered struct {
	nf.Directory
	failed nf.Type
}

func (u undiscovered) Instances(t nf.Type) nf.Lookup[[]*nf.Instance] {
	instances := u.Directory.Instances(t)
	if t == u.failed && !instances.Settled {
		instances.Settled, instances.Err = true, errOffline
	}
	return instances
}
