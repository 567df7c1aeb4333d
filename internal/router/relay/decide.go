package relay

import (
	"context"
	"errors"
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

// maxRounds bounds the questions to the rules about one payload. Each lookup is
// made once, so it is reached only if the rules ask for a settled one.
const maxRounds = 16

var errPCFNotAsked = errors.New("an explanation does not ask the PCF")

func (j *routingJob) input(payload *nas.Payload) *routing.Input {
	v := j.view.Load()
	in := &routing.Input{Payload: payload, Access: j.uplink.Access, UE: j.ue, Policy: &v.policy, NFs: v, Now: j.now()}
	useCachedUDMData(in, v.settings.SubscriptionTTL)
	return in
}

// decide asks the rules, fetches what they lack, and asks again.
func (j *routingJob) decide(ctx context.Context, result *Result) error {
	in, d := j.input(result.Payload), &result.Decision
	if j.sheds() {
		return decideUnderLoad(in, result)
	}
	var askedUDM, askedPCF bool
	for range maxRounds {
		in.UE = j.ue
		*d = routing.Decide(in)
		switch need := d.Need; {
		case need != routing.NeedNothing:
			askedUDM = askedUDM || need == routing.NeedSubscription
			if j.lookUp(ctx, in, d) {
				j.cacheUDMData(ctx, in, need)
			}
		case !askedUDM && subscriptionMayBeStale(in, d):
			in.Subscription = nf.Lookup[*nf.Subscription]{}
			askedUDM = true
		case !askedPCF && j.needsAMPolicy(d):
			askedPCF = true
			j.associate(ctx)
		default:
			return nil
		}
	}
	return fmt.Errorf("the rules still lack lookup %d after %d rounds", d.Need, maxRounds)
}

// storeWithDecision puts what an NF has answered into the job's record. It shares
// the decision's commit, which saves a UE's first session two writes.
func (j *routingJob) storeWithDecision(lookup func(*transaction)) {
	d := j.newTransaction(j.ue)
	lookup(d)
	j.ue, j.unstored = d.UE, append(j.unstored, lookup)
}

// storeLookups commits what NFs have answered, even if the UE has changed or gone since.
func (r *Relay) storeLookups(ctx context.Context, id nf.UEID, known *uectx.UE, lookups ...func(*transaction)) (*uectx.UE, error) {
	return r.change(ctx, id, known, func(d *transaction) error {
		for _, lookup := range lookups {
			lookup(d)
		}
		return nil
	})
}

// lookUp fetches what a decision needs, and reports whether it came
// fresh from the UDM.
func (r *Relay) lookUp(ctx context.Context, in *routing.Input, d *routing.Decision) (fromUDM bool) {
	switch d.Need {
	case routing.NeedSubscription:
		subscription, err := r.fetchSubscription(ctx, in.UE)
		if stale := in.UE.UDM.Subscription; stale != nil && isOutage(err) {
			in.Subscription = nf.Known(stale)
		} else {
			in.Subscription = nf.Lookup[*nf.Subscription]{Value: subscription, Settled: true, Err: err}
		}
		return err == nil
	case routing.NeedStoredSMFs:
		stored, err := r.fetchStoredSMFs(ctx, in.UE)
		in.StoredSMFs = nf.Lookup[[]nf.StoredSMF]{Value: stored, Settled: true, Err: err}
		return err == nil
	case routing.NeedPRU:
		in.PRU.Settled = true
		in.PRU.Err = r.callUDM(ctx, in.UE, "GetLCSSubscriptionData", func(udm *nf.Instance) (err error) {
			in.PRU.Value, err = r.nfs.PRUType(ctx, udm, in.UE.SUPI)
			return err
		})
	case routing.NeedInstances:
		found := r.view.Load().markDrained(d.NF, r.directory.Discover(ctx, d.NF))
		in.NFs = &discovered{Directory: in.NFs, of: d.NF, found: found}
	case routing.NeedReplacementDNN:
		dnn, err := r.replaceDNN(ctx, in.UE, d.Question)
		in.ReplacementDNN = nf.Lookup[nas.DNN]{Value: dnn, Settled: true, Err: err}
	}
	return false
}

// isOutage reports whether an NF failed to answer a question, as opposed to
// answering it with a no.
func isOutage(err error) bool {
	refusal, refused := errors.AsType[*nf.Refusal](err)
	return err != nil && (!refused || refusal.Temporary())
}

// discovered is a directory with the result of one discovery laid over it.
type discovered struct {
	nf.Directory
	of    nf.Type
	found nf.Lookup[[]*nf.Instance]
}

func (d *discovered) Instances(t nf.Type) nf.Lookup[[]*nf.Instance] {
	if t == d.of {
		return d.found
	}
	return d.Directory.Instances(t)
}

// callFirstReachable makes a call to the first instance that it can reach, and
// returns the ID of the last that it tried.
func (r *Relay) callFirstReachable(ctx context.Context, c Call, instances []*nf.Instance, do func(*nf.Instance) error) (target string, err error) {
	if len(instances) == 0 {
		return "", fmt.Errorf("%w: no %s is configured or discovered", nf.ErrNotSent, c.NF)
	}
	for _, instance := range instances {
		c.Target = instance.ID
		if err = r.call(ctx, c, func() error { return do(instance) }); !errors.Is(err, nf.ErrNotSent) {
			break
		}
	}
	return c.Target, err
}

// callTarget makes a call to the NF that a decision chose, or to the next if
// that cannot be reached.
func (j *routingJob) callTarget(ctx context.Context, d *routing.Decision, operation string, do func(*nf.Instance) error) (err error) {
	d.Target, err = j.callFirstReachable(ctx, Call{UE: j.uplink.UE, NF: d.NF, Operation: operation}, d.Instances, do)
	return err
}
