package sim

import (
	"context"
	"fmt"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
)

// The network-requested procedures. Each returns the router's answer to its
// first transfer; the UE's answer comes later.

// Modify sends a PDU SESSION MODIFICATION COMMAND, and has the RAN modify its resources.
func (smf *SMF) Modify(ctx context.Context, ue nf.UEID, session nas.PDUSessionID) (nf.TransferCause, error) {
	return smf.begin(ctx, ue, session, func(c *smContext) nf.Transfer {
		return c.transfer(command(nas.SMModificationCommand, 0), c.ifActive(payload.N2ModifyRequest))
	})
}

// Relocate asks, by cause #39, for a session that replaces this one of SSC mode
// 3, and tells the router whether another SMF is to serve it. The old session
// stays until it is released.
func (smf *SMF) Relocate(ctx context.Context, ue nf.UEID, session nas.PDUSessionID, indication nf.Reallocation) (nf.TransferCause, error) {
	return smf.begin(ctx, ue, session, func(c *smContext) nf.Transfer {
		t := c.transfer(command(nas.SMModificationCommand, payload.ReactivationRequested), "")
		t.Reallocation = indication
		return t
	})
}

// Activate asks the RAN for user plane resources, as on downlink packets.
func (smf *SMF) Activate(ctx context.Context, ue nf.UEID, session nas.PDUSessionID) (nf.TransferCause, error) {
	return smf.begin(ctx, ue, session, func(c *smContext) nf.Transfer { return c.transfer(payload.SM{}, nf.N2SetupRequest) })
}

// SendData sends MT data over the control plane.
func (smf *SMF) SendData(ctx context.Context, ue nf.UEID, session nas.PDUSessionID, packet []byte) (nf.TransferCause, error) {
	return smf.begin(ctx, ue, session, func(c *smContext) nf.Transfer { return c.mtData(packet) })
}

// Release sends a PDU SESSION RELEASE COMMAND. Unless the cause is #39 an idle
// UE is not paged for it, and the session ends without its knowledge.
func (smf *SMF) Release(ctx context.Context, ue nf.UEID, session nas.PDUSessionID, cause nas.SMCause) (nf.TransferCause, error) {
	answer, err := smf.begin(ctx, ue, session, func(c *smContext) nf.Transfer {
		t := c.transfer(command(nas.SMReleaseCommand, cause), c.beginRelease())
		t.SkipIfIdle = cause != payload.ReactivationRequested
		return t
	})
	if err != nil || answer == nf.N1NotTransferred {
		if notify := smf.undelivered(ue, session); notify != nil {
			notify(ctx)
		}
	}
	return answer, err
}

// Drop ends a session with a word to the router alone.
func (smf *SMF) Drop(ctx context.Context, ue nf.UEID, session nas.PDUSessionID) error {
	c, err := smf.on(ue, session, smf.remove)
	if err != nil {
		return err
	}
	return smf.notifyReleased(ctx, c)
}

// undelivered ends a release whose command will not reach the UE.
func (smf *SMF) undelivered(ue nf.UEID, session nas.PDUSessionID) (then func(context.Context)) {
	_, _ = smf.on(ue, session, func(c *smContext) { // without a context there is nothing to end
		if c.State == Releasing {
			then = smf.end(c)
		}
	})
	return then
}

func (smf *SMF) begin(ctx context.Context, ue nf.UEID, session nas.PDUSessionID, first func(*smContext) nf.Transfer) (nf.TransferCause, error) {
	var t nf.Transfer
	if _, err := smf.on(ue, session, func(c *smContext) { t = first(c) }); err != nil {
		return "", err
	}
	return smf.Transfer(ctx, t)
}

// on calls do with a session's context, under the lock.
func (smf *SMF) on(ue nf.UEID, session nas.PDUSessionID, do func(*smContext)) (*smContext, error) {
	smf.mu.Lock()
	defer smf.mu.Unlock()
	c := smf.byKey[sessionKey{ue, session}]
	if c == nil {
		return nil, fmt.Errorf("%s, session %d: %w", smf.ID(), session, ErrNoContext)
	}
	do(c)
	return c, nil
}

// DropSilently ends a session without a word, as Open5GS does when it refuses a modification.
func (smf *SMF) DropSilently(ue nf.UEID, session nas.PDUSessionID) error {
	_, err := smf.on(ue, session, smf.remove)
	return err
}
