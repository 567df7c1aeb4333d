package traffic

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
)

var errNotRefused = errors.New("it was meant to be refused, and was not")

// refusedWith turns the error of a request that is meant to get one of these causes into success.
func refusedWith(err error, causes ...nas.Cause) error {
	if slices.Contains(causes, ran.CauseOf(err)) {
		return nil
	}
	return cmp.Or(err, errNotRefused)
}

// failsAs does the same for one that is meant to end in an E.
func failsAs[E error](err error) error {
	if _, ok := errors.AsType[E](err); ok {
		return nil
	}
	return cmp.Or(err, errNotRefused)
}

// unknownDNN is refused, unless the policy replaces the DNN.
func (u *user) unknownDNN(ctx context.Context) error {
	id, err := u.Establish(ctx, ran.Request{DNN: "intrenet"})
	if err == nil {
		return u.Release(ctx, id)
	}
	return refusedWith(err, nas.CauseDNNNotSupportedOrSubscribed)
}

// congestedSession asks for what the policy says is congested. That need not be
// subscribed or allowed, which the router checks first.
func (u *user) congestedSession(ctx context.Context) error {
	entries := u.config.Policy.Congestion
	congested := entries[u.random.IntN(len(entries))]
	_, err := u.Establish(ctx, ran.Request{SNSSAI: congested.SNSSAI, DNN: congested.DNN})
	return failsAs[*ran.NotForwardedError](err)
}

func (u *user) serviceGap(ctx context.Context) error {
	return u.refusedWhile(ctx, nas.CauseCongestion, func(mm *uectx.MMContext) { mm.ServiceGapUntil = time.Now().Add(time.Minute) })
}

func (u *user) nonAllowedArea(ctx context.Context) error {
	return u.refusedWhile(ctx, nas.CauseRestrictedServiceArea, func(mm *uectx.MMContext) { mm.Flags |= uectx.NonAllowedArea })
}

// refusedWhile asks for a session during a restriction.
func (u *user) refusedWhile(ctx context.Context, cause nas.Cause, restrict func(*uectx.MMContext)) error {
	before := u.MMContext()
	if err := u.Change(ctx, restrict); err != nil {
		return err
	}
	_, err := u.Establish(ctx, ran.Request{})
	return errors.Join(refusedWith(err, cause), u.Change(ctx, func(mm *uectx.MMContext) { *mm = before }))
}

func (u *user) unknownSession(ctx context.Context) error {
	return refusedWith(u.Modify(ctx, nas.MaxPDUSessionID), nas.CausePayloadNotForwarded)
}

// malformedMessage leaves out the PDU session ID.
func (u *user) malformedMessage(ctx context.Context) error {
	return refusedWith(u.SendPayload(ctx, nas.CIoTUserData, payload.Opaque), nas.CauseConditionalIEError)
}

// malformedSMS is refused by the SMSF.
func (u *user) malformedSMS(ctx context.Context) error {
	return failsAs[*ran.NotForwardedError](u.SendPayload(ctx, nas.SMS, payload.Opaque))
}
