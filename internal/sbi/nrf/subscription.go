package nrf

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"path"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// statusCallbacks, and then an NF type, is where the NRF's notifications arrive.
const statusCallbacks = "/namf-callback/v1/nf-status/"

const (
	// subscriptionLife is the validity that is asked for. It is short, so that
	// the subscriptions of a killed replica lapse.
	subscriptionLife = 10 * time.Minute
	// lastSubscriptionRetry is long, since an NRF need not offer subscriptions.
	lastSubscriptionRetry = 5 * time.Minute
	// unsubscribeWait bounds what the NRF adds to a shutdown.
	unsubscribeWait = time.Second
)

// statusNotified takes a notification only as a reason to ask the NRF again:
// anybody may send one, so its content is not believed.
func (c *Client) statusNotified(w http.ResponseWriter, r *http.Request) {
	if _, problem := sbi.ReadAll(r, sbi.MaxRequestSize); problem != nil {
		sbi.WriteProblem(w, problem)
		return
	}
	for _, k := range c.directory.caches {
		if c.nrf != nil && k.nrfType == r.PathValue("nfType") {
			k.refreshSoon(true)
			w.WriteHeader(http.StatusNoContent)
			return
		}
	}
	sbi.WriteProblem(w, sbi.NewProblem(http.StatusNotFound, sbi.CauseSubscriptionNotFound, "the router does not follow NFs of this type"))
}

// A statusSubscription has the NRF announce changes among the NFs of one type.
type statusSubscription struct {
	nrf      *endpoint
	cache    *cache
	options  *Options
	renewals chan struct{}
	path     string // empty while there is none
}

// subscriptionAnswer is what matters in the NRF's copy of a subscription.
type subscriptionAnswer struct {
	SubscriptionID string `json:"subscriptionId"`
	ValidityTime   string `json:"validityTime"`
}

func newStatusSubscription(nrf *endpoint, k *cache, o *Options) *statusSubscription {
	return &statusSubscription{nrf: nrf, cache: k, options: o, renewals: make(chan struct{}, 1)}
}

// renewNow has the subscription renewed now, and so made again if it was lost.
func (s *statusSubscription) renewNow() {
	select {
	case s.renewals <- struct{}{}:
	default:
	}
}

// run subscribes once the type is in use, and unsubscribes when ctx ends.
func (s *statusSubscription) run(ctx context.Context) {
	select {
	case <-s.cache.used.opened:
	case <-ctx.Done():
		return
	}
	retries, failing := newRetries(lastSubscriptionRetry), false
	for wait := time.Duration(0); sleep(ctx, wait, s.renewals); {
		granted, err := s.extend(ctx)
		if err == nil {
			retries.Reset()
			wait, failing = renewalTime(granted.life()), false
			continue
		}
		if !failing && ctx.Err() == nil {
			s.options.Logger.Warn("no status notifications from the NRF; changes are seen when an answer expires", zap.String("nf", string(s.cache.Type)), zap.Error(err))
		}
		wait, failing = retries.NextBackOff(), true
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), unsubscribeWait)
	defer cancel()
	s.remove(ctx)
}

func (g subscriptionAnswer) life() time.Duration {
	until, err := time.Parse(time.RFC3339, g.ValidityTime)
	if left := time.Until(until); err == nil && left > 0 { // else the clocks differ
		return min(max(left, time.Second), subscriptionLife)
	}
	return subscriptionLife
}

// extend renews the subscription, or makes a new one if the NRF refuses that.
func (s *statusSubscription) extend(ctx context.Context) (granted subscriptionAnswer, err error) {
	until := time.Now().Add(subscriptionLife).UTC().Truncate(time.Second)
	if s.path != "" {
		response, err := s.nrf.replace(ctx, s.path, "validityTime", until.Format(time.RFC3339), &granted)
		if err == nil || response.Status == 0 {
			return granted, err
		}
		if response.Status != http.StatusNotFound {
			s.remove(ctx)
		}
		s.path = ""
	}
	if granted, err = s.create(ctx, until); err == nil {
		s.cache.refreshSoon(false) // for what changed while there was none
	}
	return granted, err
}

func (s *statusSubscription) create(ctx context.Context, until time.Time) (granted subscriptionAnswer, err error) {
	data := subscriptionData{
		NotificationURI: s.options.Advertise + statusCallbacks + s.cache.nrfType,
		ReqNFInstanceID: s.options.AMF.InstanceID, ReqNFType: ownType, ValidityTime: until,
	}
	data.Condition.NFType = s.cache.nrfType
	response, err := s.nrf.send(ctx, sbi.Request{Method: http.MethodPost, URL: subscriptionsPath, Service: management}, data, &granted)
	if err != nil {
		return granted, err
	}
	// Location may name the NRF by another address, so only the ID is taken.
	id := cmp.Or(granted.SubscriptionID, path.Base(response.Location))
	if id == "." || len(id) > model.MaxNameLength {
		return granted, errors.New("the NRF's answer has no usable subscriptionId")
	}
	s.path = subscriptionsPath + "/" + model.Segment(id)
	return granted, nil
}

// remove ignores failures: a subscription that stays lapses.
func (s *statusSubscription) remove(ctx context.Context) {
	if s.path != "" {
		_, _ = s.nrf.do(ctx, sbi.Request{Method: http.MethodDelete, URL: s.path, Service: management}, nil)
	}
}
