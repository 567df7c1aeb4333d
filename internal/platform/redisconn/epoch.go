package redisconn

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	_ "embed" // for the script
	"encoding/hex"
	"time"

	"github.com/redis/go-redis/v9"
)

// watchInterval is how often the masters are asked for their markers.
const watchInterval = 500 * time.Millisecond

//go:embed epoch.lua
var markerSource string

var markerScript = NewScript(1, markerSource)

// Epoch is an unbroken run of writes. It ends when a master restarts, is
// replaced or is flushed, since writes may have been lost then.
type Epoch struct {
	// Name is the same on all replicas.
	Name  string
	ended chan struct{}
}

// Ended is closed when a later epoch has been seen.
func (e *Epoch) Ended() <-chan struct{} { return e.ended }

// Epoch asks the masters for the present epoch.
func (c *Conn) Epoch(ctx context.Context) (*Epoch, error) {
	deadline := time.Now().Add(c.timeout)
	var epoch *Epoch
	err := c.retryUntil(ctx, deadline, nil, func(ctx context.Context) (err error) {
		epoch, err = c.refresh(ctx)
		return err
	})
	return epoch, err
}

type knownEpoch struct {
	*Epoch
	connects uint64
}

// KnownEpoch is [Conn.Epoch] at no cost while no connection has been made. A
// master that has restarted or was replaced answers only on a new one, so the
// epoch is never older than a reply that came before the call.
//
// Callers share one read, which none of them can cut short: that would close its
// connection, and the next one would call for another read, without end.
func (c *Conn) KnownEpoch(ctx context.Context) (*Epoch, error) {
	for connects := c.connects.Load(); ; {
		if known := c.known.Load(); known != nil && known.connects >= connects {
			select {
			case <-known.ended:
			default:
				return known.Epoch, nil
			}
		}
		select {
		case read := <-c.knowing.DoChan("", c.knowEpoch):
			if read.Err != nil {
				return nil, read.Err
			}
		case <-ctx.Done():
			return nil, unavailable(ctx.Err())
		}
	}
}

func (c *Conn) knowEpoch() (_ any, err error) {
	known := &knownEpoch{connects: c.connects.Load()}
	if known.Epoch, err = c.Epoch(context.Background()); err == nil {
		c.known.Store(known)
	}
	return nil, err
}

// LastOutage returns when Redis last failed to answer the regular poll or to
// meet the [Durability], or else when the connection was opened.
func (c *Conn) LastOutage() time.Time { return time.UnixMilli(c.lastOutage.Load()) }

// watch keeps the epoch and the routes up to date until the connection is closed.
func (c *Conn) watch(ctx context.Context) {
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	for ctx.Err() == nil {
		limited, cancel := context.WithTimeout(ctx, c.timeout)
		if _, err := c.refresh(limited); err != nil || !c.Durable() { // requests report what is wrong
			c.lastOutage.Store(time.Now().UnixMilli())
		}
		cancel()
		select {
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
	c.refreshing <- struct{}{}
	defer func() { <-c.refreshing }()
	c.reroute(func(Shard) *redis.Client { return nil })
	c.closed = true
}

// refresh runs one at a time, so that an old answer cannot follow a newer one.
func (c *Conn) refresh(ctx context.Context) (*Epoch, error) {
	select {
	case c.refreshing <- struct{}{}:
		defer func() { <-c.refreshing }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if c.closed {
		return nil, redis.ErrClosed
	}
	name, err := c.readEpoch(ctx)
	if err != nil {
		if cluster, ok := c.shared.(*redis.ClusterClient); ok {
			cluster.ReloadState(ctx)
		}
		return nil, err
	}
	if c.epoch != nil && c.epoch.Name != name {
		close(c.epoch.ended)
		c.epoch = nil
	}
	if c.epoch == nil {
		c.epoch = &Epoch{Name: name, ended: make(chan struct{})}
	}
	return c.epoch, nil
}

// readEpoch digests the markers. Each master keeps its own in the first of its shards.
func (c *Conn) readEpoch(ctx context.Context) (string, error) {
	if err := c.followCluster(ctx); err != nil {
		return "", err
	}
	digest := sha256.New()
	for shard, m := range c.routes.Load().masters() {
		request := markerScript.Call(shard, c.Key(shard, "epoch"), rand.Text())
		cmd := request.withSource().command(ctx)
		if isFull(m.client.Process(ctx, cmd)) {
			cmd = c.pastMaxMemory(request).command(ctx)
			_ = m.client.Process(ctx, cmd)
		}
		if err := cmd.Err(); err != nil {
			return "", err
		}
		digest.Write([]byte(Reply{value: cmd.Val()}.Text()))
	}
	return hex.EncodeToString(digest.Sum(nil)[:8]), nil
}

// followCluster routes each shard to the master that the client knows for it.
func (c *Conn) followCluster(ctx context.Context) (err error) {
	cluster, ok := c.shared.(*redis.ClusterClient)
	if !ok {
		return nil
	}
	var masters [Shards]*redis.Client
	for shard := range masters {
		if masters[shard], err = cluster.MasterForKey(ctx, c.keyHeads[shard]); err != nil {
			return err
		}
	}
	c.reroute(func(shard Shard) *redis.Client { return masters[shard] })
	return nil
}
