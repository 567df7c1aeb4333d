package node

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// NFs makes the calls to AUSFs and UDMs. Each ends within a time limit of its
// own, and fails with the errors of package nf.
type NFs interface {
	Authenticate(ctx context.Context, ausf *nf.Instance, request nf.AuthenticationRequest) (nf.Challenge, error)
	Confirm5GAKA(ctx context.Context, uri string, resStar []byte) (nf.AuthenticationResult, error)
	ContinueEAP(ctx context.Context, uri string, eap []byte) (nf.AuthenticationResult, error)
	RemoveAuthentication(ctx context.Context, uri string) error

	AccessData(ctx context.Context, udm *nf.Instance, supi string, plmn nas.PLMN) (*nf.AccessData, error)
	RegisterAMF(ctx context.Context, udm *nf.Instance, registration nf.AMFRegistration) error
	PurgeAMF(ctx context.Context, udm *nf.Instance, supi string, plmn nas.PLMN) error
}

// Directory knows the NFs.
type Directory interface {
	// Discover waits, for a bounded time, until the instances of a type are known.
	Discover(ctx context.Context, t nf.Type) nf.Lookup[[]*nf.Instance]
}

// errNoInstance means that there is no NF of a type to call.
var errNoInstance = errors.New("none is configured, and the NRF names none")

// call tries the instances of a type by priority, until one is reached.
func (u *ue) call(t nf.Type, operation string, do func(context.Context, *nf.Instance) error) error {
	n := u.node
	known := n.options.Directory.Discover(n.ctx, t)
	instances := known.Value
	if len(instances) > 1 {
		instances = slices.SortedStableFunc(slices.Values(instances), func(a, b *nf.Instance) int { return cmp.Compare(a.Priority, b.Priority) })
	}
	if len(instances) == 0 {
		return fmt.Errorf("no %s: %w", t, cmp.Or(known.Err, errNoInstance))
	}
	var err error
	for _, instance := range instances {
		start := time.Now()
		err = n.calls.with(n.ctx, t, func() error { return do(n.ctx, instance) })
		if u.noteCall(t, instance.ID, operation, start, err); !errors.Is(err, nf.ErrNotSent) {
			break
		}
	}
	return err
}

func (u *ue) authenticate(request nf.AuthenticationRequest) (answer gmm.Challenged) {
	ask := func() error {
		return u.call(nf.AUSF, "Authenticate", func(ctx context.Context, ausf *nf.Instance) (err error) {
			answer.Challenge, err = u.node.options.NFs.Authenticate(ctx, ausf, request)
			return err
		})
	}
	if u.urgent {
		answer.Err = ask()
	} else {
		answer.Err = u.node.calls.challenges.with(u.node.ctx, ask)
	}
	return answer
}

func (u *ue) confirm(e gmm.Confirm) (answer gmm.Confirmed) {
	n, start := u.node, time.Now()
	answer.Err = n.calls.with(n.ctx, nf.AUSF, func() (err error) {
		if e.EAP != nil {
			answer.Result, err = n.options.NFs.ContinueEAP(n.ctx, e.URI, e.EAP)
		} else {
			answer.Result, err = n.options.NFs.Confirm5GAKA(n.ctx, e.URI, e.RESStar)
		}
		return err
	})
	u.noteCall(nf.AUSF, "", "Confirm authentication", start, answer.Err)
	return answer
}

// callUDM succeeds without a call in a lab that has no UDM.
func (u *ue) callUDM(operation string, do func(context.Context, *nf.Instance) error) error {
	if err := u.call(nf.UDM, operation, do); !errors.Is(err, errNoInstance) {
		return err
	}
	return nil
}

func (u *ue) fetchSubscription(e gmm.FetchSubscription) (answer gmm.SubscriptionFetched) {
	answer.Err = u.callUDM("Get access data", func(ctx context.Context, udm *nf.Instance) (err error) {
		answer.Data, err = u.node.options.NFs.AccessData(ctx, udm, e.SUPI, e.PLMN)
		return err
	})
	return answer
}

// registerAtUDM and purge take the UE's turn, so that neither overtakes the other.
func (u *ue) registerAtUDM(request nf.AMFRegistration) gmm.RegisteredAtUDM {
	u.lock(nf.UEID(request.SUPI))
	var err error
	if request.CallbackURI, err = u.node.callbackURI(request.SUPI); err != nil {
		return gmm.RegisteredAtUDM{Err: err}
	}
	u.signedCallback = u.node.options.Signer.Signs()
	return gmm.RegisteredAtUDM{Err: u.callUDM("Register AMF", func(ctx context.Context, udm *nf.Instance) error {
		return u.node.options.NFs.RegisterAMF(ctx, udm, request)
	})}
}

// purge is put off until the job has sent what the UE waits for.
func (u *ue) purge(e gmm.Purge) {
	n := u.node
	u.lock(nf.UEID(e.SUPI))
	u.beforeUnlock = append(u.beforeUnlock, func() {
		err := u.callUDM("Purge AMF", func(ctx context.Context, udm *nf.Instance) error {
			return n.options.NFs.PurgeAMF(ctx, udm, e.SUPI, e.PLMN)
		})
		if e.AuthenticationURI != "" {
			err = errors.Join(err, n.calls.with(n.ctx, nf.AUSF, func() error { return n.options.NFs.RemoveAuthentication(n.ctx, e.AuthenticationURI) }))
		}
		if err != nil {
			n.observer.incident(purgeFailed, nf.UEID(e.SUPI), err)
		}
	})
}
