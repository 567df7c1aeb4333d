package ngran

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nas/security"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// nextHop is a link in the chain of keys that begins with K_gNB (TS 33.501 6.9.2.1.1).
type nextHop struct {
	kamf, key security.Key
	ncc       uint8
}

// follow derives the link that the AMF has given a gNB, which must be a later one.
func (ue *UE) follow(given ngap.SecurityContext) nextHop {
	const nccRange = 8
	h := ue.nextHop
	for range nccRange {
		if h.key, h.ncc = security.NH(h.kamf, h.key), (h.ncc+1)%nccRange; h.ncc == given.NCC {
			break
		}
	}
	if h.key != security.Key(given.NH) && ue.security.Integrity != security.NIA0 {
		ue.violated(fmt.Errorf("the NH with NCC %d is not the UE's, whose NCC is %d", given.NCC, ue.nextHop.ncc))
	}
	return h
}

// Handover is an N2 handover that has been prepared.
type Handover struct {
	ue             *UE
	source, target *connection
}

// HandOver is a whole N2 handover (TS 23.502 4.9.1.3).
func (ue *UE) HandOver(ctx context.Context, target *GNB) error {
	h, err := ue.PrepareHandover(ctx, target)
	if err != nil {
		return err
	}
	return h.Execute(ctx)
}

// PrepareHandover lasts from HANDOVER REQUIRED to HANDOVER COMMAND.
func (ue *UE) PrepareHandover(ctx context.Context, target *GNB) (*Handover, error) {
	h := &Handover{ue: ue}
	err := ue.procedure(ctx, Is[*ngap.HandoverCommand], func() (err error) {
		if h.source, h.target, err = ue.bothEnds(target); err != nil {
			return err
		}
		return h.source.gnb.Send(&ngap.HandoverRequired{
			UEIDs: h.source.ids, Cause: ngap.CauseHandoverDesirableForRadioReason,
			Target:   ngap.Target{NodeID: target.NodeID(), TAI: target.config.TAI},
			Sessions: h.source.sessionsWith(payload.N2HandoverRequired),
			// No AMF reads the container. It tells the target which UE is coming.
			SourceToTarget: binary.BigEndian.AppendUint32(nil, uint32(h.target.ids.RAN)),
		})
	})
	if err != nil && h.target != nil {
		h.target.drop()
	}
	return h, err
}

func (ue *UE) bothEnds(target *GNB) (from, to *connection, err error) {
	if ue.connection == nil {
		return nil, nil, ErrIdle
	}
	if ue.connection.userPlanes == 0 {
		return nil, nil, errors.New("a handover needs a session with a user plane")
	}
	to, err = target.open(ue)
	return ue.connection, to, err
}

// admit is the target's part of the preparation.
func (c *connection) admit(m *ngap.HandoverRequest) {
	if c.ue.behaviour.RefusesHandover {
		c.send(&ngap.HandoverFailure{AMF: m.AMF, Cause: ngap.CauseNoRadioResourcesAvailableInTargetCell})
		c.close()
		return
	}
	c.checkCapabilities(m.SecurityCapabilities)
	c.nextHop, c.hasContext = c.ue.follow(m.SecurityContext), true
	done, failed, _ := c.setUp(m.Sessions, m.UEAMBR, payload.N2HandoverRequestAck)
	c.send(&ngap.HandoverRequestAcknowledge{UEIDs: c.ids, Sessions: done, Failed: failed, TargetToSource: m.SourceToTarget})
}

// Execute passes the source's status to the target, moves the UE, and lasts until the source is released.
func (h *Handover) Execute(ctx context.Context) error {
	err := h.ue.procedure(ctx, Is[*ngap.DownlinkRANStatusTransfer], func() error {
		return h.source.gnb.Send(&ngap.UplinkRANStatusTransfer{UEIDs: h.source.ids, Container: ngap.RANStatusContainer(1)})
	})
	if err != nil {
		return err
	}
	return h.ue.procedure(ctx, Is[*ngap.UEContextReleaseCommand], func() error {
		h.ue.connection, h.ue.gnb, h.ue.nextHop = h.target, h.target.gnb, h.target.nextHop
		return h.target.gnb.Send(&ngap.HandoverNotify{UEIDs: h.target.ids, Location: h.target.gnb.Location()})
	})
}

// Cancel leaves the UE at the source.
func (h *Handover) Cancel(ctx context.Context) error {
	return h.ue.procedure(ctx, Is[*ngap.HandoverCancelAcknowledge], func() error {
		return h.source.gnb.Send(&ngap.HandoverCancel{UEIDs: h.source.ids, Cause: ngap.CauseHandoverCancelled})
	})
}

// SwitchPath is an Xn handover (TS 23.502 4.9.1.2). If the AMF refuses it, the UE is idle.
func (ue *UE) SwitchPath(ctx context.Context, target *GNB) error {
	var from, to *connection
	err := ue.procedure(ctx, Is[*ngap.PathSwitchRequestAcknowledge], func() (err error) {
		if from, to, err = ue.bothEnds(target); err != nil {
			return err
		}
		to.ids.AMF, to.named, to.hasContext, to.userPlanes = from.ids.AMF, true, true, from.userPlanes
		ue.connection, ue.gnb = to, target
		from.close()
		return target.Send(&ngap.PathSwitchRequest{
			UEIDs: to.ids, Location: target.Location(), Sessions: to.sessionsWith(payload.N2PathSwitchRequest),
			SecurityCapabilities: ngap.SecurityCapabilitiesFromNAS(ue.config.Capability),
		})
	})
	if err != nil && to != nil {
		to.drop()
	}
	return err
}

func (c *connection) switched(m *ngap.PathSwitchRequestAcknowledge) {
	c.ids.AMF, c.ue.nextHop = m.AMF, c.ue.follow(m.SecurityContext)
	for _, s := range m.Released {
		c.userPlanes &^= nas.SessionsOf(s.ID)
	}
}
