package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/relay"
)

const (
	unsubscribedDNN = "not-subscribed"
	replacedDNN     = "to-be-replaced"
)

func (u *ue) steps() []step {
	return []step{
		{"NRF registration", u.register},
		{"establishment", u.establishFirst},
		{"user plane down", u.deactivate},
		{"user plane up", u.activate},
		// Only now: free5GC's SMF does not create the new flow's rules at the UPF,
		// which then refuses to deactivate them.
		{"modification", u.modify},
		{"release", u.release},
		{"establishment", u.establishAgain},
		{"duplicate ID", u.duplicate},
		{"DNN replacement", u.replacement},
		{"unsubscribed DNN", u.unsubscribed},
		{"UE deletion", u.delete},
		{"all calls", u.review},
	}
}

func (u *ue) register(ctx context.Context) (string, error) {
	err := await(ctx, "the NRF to take the router's profile", func() bool { return u.isRegistered(ctx) })
	return u.config.AMF.InstanceID + " at " + u.service.SBIURL(), err
}

// establishFirst puts the UE without a subscription, so that the UDM is asked.
func (u *ue) establishFirst(ctx context.Context) (string, error) {
	tac := uint32(u.tac) //nolint:gosec // the router checks its range
	_, err := u.client.PutUE(ctx, &pb.PutUERequest{FreshRegistration: true, Ue: &pb.UE{
		Supi: u.supi, Node: nodeName, Location: &pb.Location{Tac: &tac, CellId: 0x10},
		ThreeGpp: &pb.AccessState{AllowedNssai: []*pb.AllowedSlice{{Snssai: convert.SNSSAIToProto(u.snssai)}}},
	}})
	if err != nil {
		return "", err
	}
	return u.establishAgain(ctx)
}

func (u *ue) establishAgain(ctx context.Context) (string, error) {
	result, err := u.establish(ctx, u.dnn)
	return fmt.Sprintf("ACCEPT from SMF %s, resources set up for flow %d", result.GetTarget(), u.qfi), err
}

func (u *ue) establish(ctx context.Context, dnn nas.DNN) (*pb.Result, error) {
	result, err := u.send(ctx, u.establishment(dnn), pb.Outcome_OUTCOME_FORWARDED)
	if err != nil {
		return nil, err
	}
	if reject := result.GetDownlink(); reject != nil {
		return nil, fmt.Errorf("the SMF answered with %x: %s", reject.GetFields().GetPayload(), result.GetReason())
	}
	u.session = result.GetSession()
	event, err := u.events.take(ctx, "the SMF's N1N2MessageTransfer", func(e *pb.Event) bool {
		return e.GetDownlink().GetNas() != nil && e.GetDownlink().GetSession().GetGeneration() == u.session.GetGeneration()
	})
	if err != nil {
		return nil, err
	}
	accept, err := u.read(event.GetDownlink().GetNas(), nas.SMEstablishmentAccept)
	if err != nil {
		return nil, err
	}
	if u.qfi, err = defaultFlow(accept); err != nil {
		return nil, err
	}
	return result, u.setUpResources(ctx, event.GetDownlink().GetN2())
}

func (u *ue) modify(ctx context.Context) (string, error) {
	result, err := u.ask(ctx, nas.SMModificationRequest, u.modification(u.qfi), nas.SMModificationCommand)
	if err == nil && result.GetN2() != nil {
		err = u.reportN2(ctx, "PDU_RES_MOD_RSP", modifyResponse(u.qfi+u.modifiedFlow))
	}
	if err == nil {
		err = u.tell(ctx, nas.SMModificationComplete)
	}
	if err != nil {
		return "", err
	}
	return "COMMAND" + withN2(result.GetN2()) + ", COMPLETE", u.expectSession(ctx, true)
}

func withN2(n2 *pb.N2Information) string {
	if n2 == nil {
		return ""
	}
	return fmt.Sprintf(" with %q", n2.GetType())
}

func (u *ue) deactivate(ctx context.Context) (string, error) {
	const userInactivity = 20 // among the causes of the radio network, group 0
	result, err := u.report(ctx, &pb.SessionUpdate{UserPlane: pb.UserPlaneState_USER_PLANE_STATE_DEACTIVATED, Cause: &pb.NgapCause{Value: userInactivity}})
	if err != nil {
		return "", err
	}
	return "the SMF answered " + result.GetUserPlane().String(), u.expectSession(ctx, false)
}

func (u *ue) activate(ctx context.Context) (string, error) {
	result, err := u.report(ctx, &pb.SessionUpdate{UserPlane: pb.UserPlaneState_USER_PLANE_STATE_ACTIVATING})
	if err != nil {
		return "", err
	}
	return "resources set up again", u.setUpResources(ctx, result.GetN2())
}

func (u *ue) release(ctx context.Context) (string, error) {
	result, err := u.ask(ctx, nas.SMReleaseRequest, releaseRequest, nas.SMReleaseCommand)
	if err == nil && result.GetN2() != nil {
		err = u.reportN2(ctx, nf.N2ReleaseResponse, releaseResponse)
	}
	if err == nil {
		err = u.tell(ctx, nas.SMReleaseComplete)
	}
	if err != nil {
		return "", err
	}
	err = await(ctx, "the routing context to end", func() bool {
		sessions, err := u.sessions(ctx)
		return err == nil && len(sessions) == 0
	})
	return "COMMAND" + withN2(result.GetN2()) + ", COMPLETE, routing context gone", err
}

func (u *ue) duplicate(ctx context.Context) (string, error) {
	old := u.session.GetGeneration()
	u.calls.clear()
	result, err := u.establish(ctx, u.dnn)
	if err != nil {
		return "", err
	}
	if !slices.Equal(result.GetReleased(), []uint32{sessionID}) || u.session.GetGeneration() == old {
		return "", fmt.Errorf("got {%v}, want the old session released and a new one", result)
	}
	// The first update is the release, since the RAN's comes after the create.
	return "old SM context released, ACCEPT for the new one", u.expectCall(ctx, "UpdateSMContext")
}

// replacement passes only if the SMF reads the replacement: see sbi.replace_in_place.
func (u *ue) replacement(ctx context.Context) (string, error) {
	_, err := u.establish(ctx, replacedDNN)
	return fmt.Sprintf("ACCEPT for %s in place of %s", u.dnn, replacedDNN), err
}

func (u *ue) unsubscribed(ctx context.Context) (string, error) {
	m := u.establishment(unsubscribedDNN)
	m.PDUSessionID, m.Payload[1] = sessionID+1, sessionID+1
	result, err := u.send(ctx, m, pb.Outcome_OUTCOME_RETURNED)
	if err != nil {
		return "", err
	}
	if result.GetCause() != uint32(nas.CauseDNNNotSupportedOrSubscribed) {
		return "", fmt.Errorf("got cause #%d, want #91: %s", result.GetCause(), result.GetReason())
	}
	return "#91, " + result.GetCode(), u.expectSession(ctx, true)
}

func (u *ue) delete(ctx context.Context) (string, error) {
	u.calls.clear()
	if _, err := u.client.DeleteUE(ctx, &pb.DeleteUERequest{UeId: u.supi}); err != nil {
		return "", err
	}
	if err := u.expectCall(ctx, "ReleaseSMContext"); err != nil {
		return "", err
	}
	return "SM context released", nil
}

// review fails if any call did, also one that the router can do without. It
// first waits until what the router made at the PCF and the UDM is removed.
func (u *ue) review(ctx context.Context) (string, error) {
	var counts map[string]int
	var failures error
	err := await(ctx, "the UE's resources at the PCF and the UDM to be removed", func() bool {
		counts, failures = u.tally.read()
		return counts["DeleteAMPolicy"] >= counts["CreateAMPolicy"] && counts["Unsubscribe"] >= counts["Subscribe"] || failures != nil
	})
	return strings.TrimSuffix(strings.TrimPrefix(fmt.Sprint(counts), "map["), "]"), errors.Join(failures, err)
}

// expectCall waits for the router to make a call, and returns how that went.
func (u *ue) expectCall(ctx context.Context, operation string) error {
	call, err := u.calls.take(ctx, operation, func(c relay.Call) bool { return c.Operation == operation })
	if err == nil && call.Err != nil {
		err = fmt.Errorf("%s: %w", operation, call.Err)
	}
	return err
}

// cleanUp tries to leave nothing in the core after a failure.
func (u *ue) cleanUp(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), u.config.SBI.Timeout)
	defer cancel()
	if sessions, _ := u.sessions(ctx); len(sessions) > 0 {
		_, _ = u.delete(ctx)
	}
}
