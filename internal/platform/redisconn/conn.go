// Package redisconn is the connection to Redis: standalone, behind
// Sentinels, or a Cluster.
//
// Concurrent requests share pipelines, one at a time to each master. A request
// that fails for a reason that may pass is sent again until its time is up, so
// every request must be safe to repeat. Any failure is
// [ErrUnavailable], and its text never holds a password.
//
// With a [Durability], each pipeline ends in a barrier, and no reply counts
// before the master has confirmed that.
//
// Keys belong to one of [Shards] shards. The keys of a shard share a hash
// slot, so that one script can change them together on a Cluster too.
package redisconn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"
	"golang.org/x/sync/singleflight"
)

// How many connections a replica may have to each master.
const (
	// sharedConnections serve the pipelines, retries and the epoch.
	sharedConnections = 16
	// MaxBlocked is how many calls of [Conn.Block] can wait at once.
	MaxBlocked = 1024
)

// ErrUnavailable means that Redis gave no answer in time. A write may have
// happened or not.
var ErrUnavailable = errors.New("the store is unavailable")

// Conn is safe for concurrent use.
type Conn struct {
	shared, blocking redis.UniversalClient

	timeout    time.Duration
	durability Durability
	observe    func(string, time.Duration, error)
	passwords  func() []string
	keyHeads   [Shards]string

	routes     atomic.Pointer[routes]
	refreshing chan struct{} // held to change routes, and to use epoch and closed
	epoch      *Epoch
	closed     bool

	lastOutage atomic.Int64 // in milliseconds since 1970
	// connects counts the shared connections that have been made, and known is
	// the epoch as it was read after some number of them.
	connects atomic.Uint64
	known    atomic.Pointer[knownEpoch]
	knowing  singleflight.Group

	stop    context.CancelFunc
	workers sync.WaitGroup
}

// Open checks the options and returns at once. Redis need not be up.
func Open(options Options) (*Conn, error) {
	options.Timeout = cmp.Or(options.Timeout, DefaultTimeout)
	resolved, err := options.resolve()
	if err != nil {
		return nil, fmt.Errorf("redis: %w", err)
	}
	ctx, stop := context.WithCancel(context.Background())
	c := &Conn{
		blocking:   newClient(resolved, MaxBlocked),
		timeout:    options.Timeout,
		durability: options.Durability,
		observe:    options.Observe,
		passwords:  options.Renewals.passwords(&resolved),
		keyHeads:   keyHeads(cmp.Or(options.Prefix, DefaultPrefix)),
		refreshing: make(chan struct{}, 1),
		stop:       stop,
	}
	authenticate := resolved.OnConnect
	resolved.OnConnect = func(ctx context.Context, conn *redis.Conn) error {
		if c.connects.Add(1); authenticate == nil {
			return nil
		}
		return authenticate(ctx, conn)
	}
	c.shared = newClient(resolved, sharedConnections)
	c.lastOutage.Store(time.Now().UnixMilli())
	c.routes.Store(new(routes))
	if only, ok := c.shared.(*redis.Client); ok {
		c.reroute(func(Shard) *redis.Client { return only })
	}
	c.workers.Go(func() { c.watch(ctx) })
	return c, nil
}

// Ping reports whether every master answers now, lets us run scripts, and
// meets the [Durability].
func (c *Conn) Ping(ctx context.Context) error {
	return c.retryUntil(ctx, time.Now().Add(c.timeout), nil, func(ctx context.Context) error {
		if _, err := c.refresh(ctx); err != nil {
			return err
		}
		return c.shortfall()
	})
}

// Close fails the requests under way, and all later ones.
func (c *Conn) Close() error {
	c.stop()
	err := errors.Join(c.shared.Close(), c.blocking.Close())
	c.workers.Wait()
	if errors.Is(err, redis.ErrClosed) {
		return nil
	}
	return err
}

// unavailable keeps only the text of a cause, since a server that does not
// know AUTH or HELLO echoes their arguments.
func unavailable(cause error, passwords ...string) error {
	text := cause.Error()
	if echo := strings.Index(text, ", with args beginning with"); echo >= 0 {
		text = text[:echo]
	}
	for _, password := range passwords {
		if password != "" {
			text = strings.ReplaceAll(text, password, "***")
		}
	}
	switch {
	case isFull(cause):
		return fmt.Errorf("%w: %w: OOM, it has reached its maxmemory", ErrUnavailable, ErrFull)
	case errors.Is(cause, ErrNotDurable):
		return fmt.Errorf("%w: %w%s", ErrUnavailable, ErrNotDurable, strings.TrimPrefix(text, ErrNotDurable.Error()))
	}
	return fmt.Errorf("%w: %s", ErrUnavailable, text)
}
