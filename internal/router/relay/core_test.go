package relay_test

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
)

// core stands in for the NFs. Its SMFs count references from 1, as Open5GS does.
type core struct {
	relay.NFs // calls that no test makes

	mu           sync.Mutex
	uuids        bool
	workingForm  nf.Reference // what an update says of its reference
	count        int
	contexts     map[nf.Reference]nf.SessionKey
	calls        []string
	failures     []nf.TransferFailure
	subscription *nf.Subscription
	// before runs ahead of a call, by its name, outside the lock. An error is the call's.
	before map[string]func() error
}

func newCore() *core {
	return &core{contexts: map[nf.Reference]nf.SessionKey{}, before: map[string]func() error{}}
}

var errNoContext = &nf.Refusal{Status: 404}

func (c *core) restart() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.count, c.contexts = 0, map[nf.Reference]nf.SessionKey{}
}

// once sets a hook for the next such call.
func (c *core) once(call string, hook func() error) {
	c.always(call, func() error {
		c.always(call, nil)
		return hook()
	})
}

func (c *core) always(call string, hook func() error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.before[call] = hook
}

func (c *core) serve(call string, do func() error) error {
	c.mu.Lock()
	c.calls = append(c.calls, call)
	hook := c.before[call]
	c.mu.Unlock()
	if hook != nil {
		if err := hook(); err != nil {
			return err
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	return do()
}

// takeCalls returns the calls since it was last asked.
func (c *core) takeCalls() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	calls := slices.Clone(c.calls)
	c.calls = nil
	return calls
}

func (c *core) CreateSMContext(_ context.Context, smf *nf.Instance, request *nf.CreateSMContext) (answer nf.SMAnswer, err error) {
	err = c.serve("create "+smf.ID, func() error {
		c.count++
		answer.Reference = nf.Reference(fmt.Sprintf("http://%s/sm-contexts/%d", smf.ID, c.count))
		if c.uuids {
			answer.Reference = nf.Reference(fmt.Sprintf("http://%s/sm-contexts/%s", smf.ID, uuid.New()))
		}
		c.contexts[answer.Reference] = request.Key
		return nil
	})
	return answer, err
}

func (c *core) UpdateSMContext(_ context.Context, sm nf.SMContext, request *nf.UpdateSMContext) (answer nf.SMAnswer, err error) {
	call := "update"
	if request.Release != "" {
		call = "update with release"
	}
	err = c.serve(call, func() error {
		answer.Reference = c.workingForm
		owner, known := c.contexts[sm.Reference]
		switch {
		case !known:
			return errNoContext
		case owner.UE != request.Subscriber.ID():
			panic(fmt.Sprintf("a message of %s reached the SM context of %s", request.Subscriber.ID(), owner.UE))
		case request.Release != "":
			delete(c.contexts, sm.Reference)
			answer.N2 = nf.N2Info{Type: nf.N2ReleaseCommand, Data: []byte{2}}
		}
		return nil
	})
	return answer, err
}

func (c *core) ReleaseSMContext(_ context.Context, sm nf.SMContext, _ nf.ReleaseCause) error {
	return c.serve("release", func() error {
		if _, known := c.contexts[sm.Reference]; !known {
			return errNoContext
		}
		delete(c.contexts, sm.Reference)
		return nil
	})
}

func (c *core) SendMOData(context.Context, nf.SMContext, []byte) (nf.SMAnswer, error) {
	return nf.SMAnswer{}, c.plain("MO data")
}

func (c *core) NotifyTransferFailure(_ context.Context, failure nf.TransferFailure) error {
	return c.serve("failure", func() error {
		c.failures = append(c.failures, failure)
		return nil
	})
}

func (c *core) plain(call string) error { return c.serve(call, func() error { return nil }) }

func (c *core) ActivateSMS(_ context.Context, smsf *nf.Instance, _ nf.Subscriber) error {
	return c.plain("activate " + smsf.ID)
}

func (c *core) DeactivateSMS(_ context.Context, smsf *nf.Instance, _ string) error {
	return c.plain("deactivate " + smsf.ID)
}

func (c *core) SendSMS(context.Context, *nf.Instance, nf.Subscriber, []byte) error {
	return c.plain("SMS")
}

func (c *core) Subscription(context.Context, *nf.Instance, string) (subscription *nf.Subscription, err error) {
	err = c.serve("subscription", func() error {
		subscription = c.subscription
		return nil
	})
	return subscription, err
}

func (c *core) SubscribeToChanges(context.Context, *nf.Instance, string) (string, error) {
	return "http://udm/subscriptions/1", c.plain("subscribe")
}

func (c *core) UnsubscribeFromChanges(context.Context, string) error { return c.plain("unsubscribe") }

func (c *core) CreateAMPolicy(_ context.Context, pcf *nf.Instance, _ nf.Subscriber) (nf.AMPolicy, error) {
	if err := c.plain("associate"); err != nil {
		return nf.AMPolicy{}, err
	}
	return nf.AMPolicy{PCF: pcf.ID, URI: "http://pcf/policies/1", Trigger: nf.SMFSelectionTrigger{UnsupportedDNN: true}}, nil
}

func (c *core) DeleteAMPolicy(context.Context, string) error { return c.plain("dissociate") }

func (c *core) ReplaceDNN(context.Context, nf.AMPolicy, nf.DNNQuestion) (nas.DNN, error) {
	return "internet", c.plain("replace DNN")
}
