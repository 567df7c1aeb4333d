package doctor

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
)

const (
	// trialCalls is how many times sbi.timeout a step of the trial may take: the
	// SMF calls the UDM, the PCF and the UPF before it accepts.
	trialCalls = 4
	// trialPEI is an IMEISV with the test type allocation code. SMFs pass one on to the PCF.
	trialPEI = "imeisv-0010100000000000"
)

// checkTrial stands in for a node and the subscriber's UE, and asks the running
// router for a session in each subscribed slice and DNN.
func (e *checker) checkTrial(ctx context.Context) {
	about := Finding{Check: CheckTrial, Subject: e.SUPI}
	switch {
	case !e.live.answered:
		e.add(about.with(Failed, "needs the running router's gRPC API", "start the router; or give --addr, and the admin's credential"))
	case e.live.ue != nil:
		e.add(about.with(Failed, "the UE is registered, and a trial would replace it and end its sessions",
			"name a subscriber that is not in use, or remove this one with 'amf-router ue delete'"))
	case e.subscription == nil:
		e.add(about.with(Failed, "needs the subscription", "see to that first"))
	default:
		if err := e.runTrial(ctx); err != nil {
			detail, _, _ := strings.Cut(e.Service.Explain(err).Error(), "\n")
			e.add(about.with(Failed, detail, "see the router's log; if the UE is left, remove it with 'amf-router ue delete'"))
		}
	}
}

func (e *checker) runTrial(ctx context.Context) (err error) {
	c, err := e.Service.Dial()
	if err != nil {
		return err
	}
	defer c.Close()
	within := func(ctx context.Context, step func(context.Context) error) error {
		ctx, cancel := context.WithTimeout(ctx, trialCalls*e.Config.SBI.Timeout)
		defer cancel()
		return step(ctx)
	}
	name := "doctor-" + strings.ToLower(rand.Text()[:8])
	var node *ran.Node
	if err := within(ctx, func(ctx context.Context) (err error) {
		node, err = ran.Attach(ctx, c, ran.Options{Name: name})
		return err
	}); err != nil {
		return err
	}
	defer func() { // also after an interrupt: the reset releases the sessions
		err = errors.Join(err, node.Close(), within(context.WithoutCancel(ctx), func(ctx context.Context) error {
			_, err := c.ResetNode(ctx, &pb.ResetNodeRequest{Node: name})
			return err
		}))
	}()
	var ue *ran.UE
	if err := within(ctx, func(ctx context.Context) (err error) {
		ue, err = node.Register(ctx, e.trialUE())
		return err
	}); err != nil {
		return err
	}
	requests := e.trialRequests()
	if len(requests) == 0 {
		e.add(Finding{Check: CheckTrial, Subject: e.SUPI}.with(Failed, "the subscription names no DNN to ask for", provision))
	}
	for _, request := range requests {
		e.add(trialFinding(request, within(ctx, func(ctx context.Context) error {
			_, err := ue.Establish(ctx, request)
			return err
		})))
	}
	return nil
}

// trialUE has no subscription, so that the router has to reach the UDM too.
func (e *checker) trialUE() uectx.MMContext {
	mm := uectx.MMContext{
		Identity: nf.Identity{SUPI: e.SUPI, PEI: trialPEI},
		Location: nf.Location{TAC: 1, HasTAC: true, CellID: 16, RAT: nf.NR},
	}
	if ngap := e.Config.NGAP; ngap != nil {
		mm.Location.TAC = ngap.TACs[0]
	}
	mm.Accesses[nas.Access3GPP].CM = uectx.Connected
	for _, slice := range e.subscription.Slices[:min(len(e.subscription.Slices), uectx.MaxSlices)] {
		mm.Accesses[nas.Access3GPP].AllowedNSSAI = append(mm.Accesses[nas.Access3GPP].AllowedNSSAI, uectx.AllowedSlice{SNSSAI: slice.SNSSAI})
	}
	return mm
}

// trialRequests are as many as a UE may have sessions.
func (e *checker) trialRequests() (requests []ran.Request) {
	for _, slice := range e.subscription.Slices {
		for _, dnn := range slices.DeleteFunc(slices.Clone(slice.DNNs), func(dnn nas.DNN) bool { return dnn == nas.WildcardDNN }) {
			if id := len(requests) + 1; id <= e.Config.Policy.MaxSessionsPerUE {
				requests = append(requests, ran.Request{ID: nas.PDUSessionID(id), SNSSAI: slice.SNSSAI, DNN: dnn})
			}
		}
	}
	return requests
}

func trialFinding(request ran.Request, err error) Finding {
	about := Finding{Check: CheckTrial, Subject: fmt.Sprintf("for %q in slice %v", request.DNN, request.SNSSAI)}
	switch {
	case err == nil:
		return about.ok("the SMF's accept has arrived")
	case errors.Is(err, context.DeadlineExceeded):
		return about.with(Failed, "no accept has arrived", "see the SMF's log; check that it finds this AMF, and reaches sbi.advertise from where it runs")
	case is[*ran.RejectedError](err):
		return about.with(Failed, err.Error(), "see the SMF's log; check its DNNs and its UPF, and the subscriber's session data")
	}
	return about.with(Failed, err.Error(), "see 'amf-router failures --since 5m'")
}
