package relay

import (
	"context"
	"fmt"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/routing"
)

// needsAMPolicy reports whether a decision should wait for an AM policy
// association: free5GC refuses a create without one, and it is how a PCF says
// that it replaces DNNs.
func (j *routingJob) needsAMPolicy(d *routing.Decision) bool {
	matters := d.Operation == routing.CreateSMContext || d.Cause == nas.CauseDNNNotSupportedOrSubscribed
	if !matters || j.ue.AMPolicy.URI != "" || j.ue.SUPI == "" || !j.view.Load().settings.AMPolicyAssociation {
		return false
	}
	pcfs := j.directory.Instances(nf.PCF)
	return len(pcfs.Value) > 0 || !pcfs.Settled
}

// associate makes the AM policy association. Without a PCF that grants one the
// session goes ahead, since most SMFs need none.
func (j *routingJob) associate(ctx context.Context) {
	pcfs := j.directory.Discover(ctx, nf.PCF).Value
	if own := nf.Find(pcfs, j.ue.PCF); own != nil {
		pcfs = []*nf.Instance{own}
	}
	j.awaitTask(ctx, j.ue, func(t *uectx.Task) bool { return t.Kind == uectx.DeleteAMPolicy })
	var policy nf.AMPolicy
	_, _ = j.callFirstReachable(ctx, Call{UE: j.uplink.UE, NF: nf.PCF, Operation: "CreateAMPolicy"}, pcfs, func(pcf *nf.Instance) (err error) {
		policy, err = j.nfs.CreateAMPolicy(ctx, pcf, j.ue.Subscriber(j.uplink.Access))
		return err
	})
	if policy.URI == "" {
		return
	}
	j.storeWithDecision(func(d *transaction) {
		if d.Deleted || d.AMPolicy.URI != "" && d.AMPolicy.URI != policy.URI {
			d.AddTask(uectx.Task{Kind: uectx.DeleteAMPolicy, Target: policy.PCF, URI: policy.URI})
		} else {
			d.AMPolicy = policy
			j.noteCallback(d, nf.AMPolicyCallback)
		}
	})
}

func (r *Relay) replaceDNN(ctx context.Context, ue *uectx.UE, question nf.DNNQuestion) (dnn nas.DNN, err error) {
	err = r.call(ctx, Call{UE: ue.ID(), NF: nf.PCF, Target: ue.AMPolicy.PCF, Operation: "UpdateAMPolicy"}, func() (err error) {
		dnn, err = r.nfs.ReplaceDNN(ctx, ue.AMPolicy, question)
		return err
	})
	return dnn, err
}

// AMPolicyUpdated takes a PCF's new word on which DNNs it wants to be asked about.
func (r *Relay) AMPolicyUpdated(ctx context.Context, id nf.UEID, trigger nf.SMFSelectionTrigger) error {
	return r.changeAMPolicy(ctx, id, func(d *transaction) { d.AMPolicy.Trigger = trigger })
}

// AMPolicyTerminated ends the association at the PCF's request. It is deleted
// there by the sweeper, since the PCF is waiting for this answer.
func (r *Relay) AMPolicyTerminated(ctx context.Context, id nf.UEID) error {
	return r.changeAMPolicy(ctx, id, func(d *transaction) {
		d.EndAMPolicy()
		d.LeaveTasksToSweeper()
	})
}

func (r *Relay) changeAMPolicy(ctx context.Context, id nf.UEID, apply func(*transaction)) error {
	_, err := r.changeUE(detach(ctx), id, AnyNode, nil, func(d *transaction) error {
		if d.AMPolicy.URI == "" {
			return fmt.Errorf("%w: the UE has no AM policy association", ErrUnknownSubscription)
		}
		apply(d)
		return nil
	})
	return err
}
