package nrf

import (
	"cmp"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cenkalti/backoff/v7"
	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/flight"
)

const (
	// searchInterval is the least time between two searches that peers set
	// off, by notifications or by unknown addresses.
	searchInterval = 500 * time.Millisecond
	// emptyValidity is how long "there are none" is believed. After it the type
	// is unsettled: nothing polls for NFs that a core does not have.
	emptyValidity = 2 * time.Second
	// restartGrace is how long the NFs of a type are kept when all vanish at
	// once without a notification. That is what an NRF looks like after a
	// restart, until they have registered again.
	restartGrace = time.Minute
)

// errAllLeft comes with "there are none" for restartGrace after there were some.
// A UE is then told that its message was not forwarded, and tries again, where
// "DNN not supported" would make it give the DNN up over the restart of an SMF.
var errAllLeft = errors.New("the last such NF has just left the NRF, and may be restarting")

// A cache is the directory's entry for one type of NF.
type cache struct {
	target
	directory *Directory
	fact      atomic.Pointer[nf.Lookup[[]*nf.Instance]]
	used      latch // opens when the first search has ended

	mu         sync.Mutex
	configured []*nf.Instance
	found      discoveryResult
	settled    bool
	err        error

	searching flight.Single[discoveryResult]
	searched  time.Time // when the last one ended
	next      *time.Timer
	retries   *backoff.ExponentialBackOff
	again     bool      // the search in progress may have missed a change
	notified  bool      // the NRF has announced a change that no search has seen
	vanished  time.Time // when the NRF first listed none of found
	emptied   time.Time // when found last became empty
}

func newCache(d *Directory, t target, hasNRF bool) *cache {
	return &cache{target: t, directory: d, used: newLatch(), settled: !hasNRF, retries: newRetries(lastRetry)}
}

func (k *cache) configure(instances []*nf.Instance) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.configured = instances
	k.publish()
}

// publish makes the state visible to readers. The caller holds the lock.
func (k *cache) publish() {
	fact := nf.Lookup[[]*nf.Instance]{Value: merge(k.configured, k.found.instances), Settled: k.settled, Err: cmp.Or(k.err, k.found.incomplete)}
	if fact.Err == nil && len(k.found.instances) == 0 && time.Since(k.emptied) < restartGrace {
		fact.Err = errAllLeft
	}
	if k.directory.delegated && k.service != "" {
		fact = nf.Known(merge(k.configured, []*nf.Instance{delegatedInstance(k.Type)}))
	}
	k.fact.Store(&fact)
}

var closedChannel = func() chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}()

// searchUnlessRecent returns a channel that is closed once an answer of the NRF,
// or its failure, is at most searchInterval old.
func (k *cache) searchUnlessRecent() <-chan struct{} {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.searching.Running() == nil && time.Since(k.searched) < searchInterval {
		return closedChannel
	}
	return k.search()
}

// refreshSoon has the NRF asked again, if the type is in use.
func (k *cache) refreshSoon(notified bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	switch {
	case k.searching.Running() != nil:
		k.again = true
	case k.searched.IsZero():
		return
	default:
		k.after(searchInterval-time.Since(k.searched), k.refresh)
	}
	k.notified = k.notified || notified
}

// after replaces the pending step with one that runs under the lock.
func (k *cache) after(d time.Duration, step func()) {
	if k.next != nil {
		k.next.Stop()
	}
	var timer *time.Timer
	timer = time.AfterFunc(d, func() {
		k.mu.Lock()
		defer k.mu.Unlock()
		if k.next == timer && k.directory.life.Err() == nil {
			step()
		}
	})
	k.next = timer
}

func (k *cache) refresh() { k.search() }

func (k *cache) expire() {
	k.settled = false
	k.publish()
}

// search starts a search, or joins the one in progress. The caller holds the lock.
func (k *cache) search() <-chan struct{} {
	if call := k.searching.Running(); call != nil {
		return call.Done
	}
	notified := k.notified
	k.notified, k.again = false, false
	return k.searching.Do(&k.mu, func() (discoveryResult, error) {
		found, err := k.directory.searcher.search(k.directory.life, k.target)
		k.directory.origins.addDiscovered(found.origins)
		return found, err
	}, func(found discoveryResult, err error) {
		if err != nil {
			k.fail(err)
			k.notified = k.notified || notified
		} else {
			k.store(found, notified)
		}
		if k.again {
			k.after(searchInterval, k.refresh)
		}
		k.settled, k.err, k.searched = true, err, time.Now()
		k.publish()
		k.used.open()
	}).Done
}

// fail keeps what was found before.
func (k *cache) fail(err error) {
	if k.err == nil && k.directory.life.Err() == nil {
		k.directory.searcher.log.Warn("discovery failed; the last answer stays in use", zap.String("nf", string(k.Type)), zap.Error(err))
	}
	k.directory.origins.addDiscovered(k.found.origins) // what is listed stays callable
	k.vanished = time.Time{}
	k.after(k.retries.NextBackOff(), k.refresh)
}

func (k *cache) store(found discoveryResult, notified bool) {
	k.retries.Reset()
	none := len(found.instances) == 0
	if none && len(found.ignored) == 0 && len(k.found.instances) > 0 && !notified {
		if k.vanished.IsZero() {
			k.vanished = time.Now()
		}
		if time.Since(k.vanished) < restartGrace {
			k.after(emptyValidity, k.refresh)
			return
		}
	}
	if none && len(k.found.instances) > 0 {
		k.emptied = time.Now()
	}
	k.directory.searcher.report(k.target, &k.found, &found)
	k.found, k.vanished = found, time.Time{}
	switch {
	case none:
		k.after(emptyValidity, k.expire)
	case found.incomplete != nil:
		k.after(min(lastRetry, renewalTime(found.validity)), k.refresh)
	default:
		k.after(renewalTime(found.validity), k.refresh)
	}
}
