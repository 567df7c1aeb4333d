package redisconn

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/redis/go-redis/v9"
)

// MaxBlock is the longest that a request given to [Conn.Block] may make Redis wait.
const MaxBlock = 500 * time.Millisecond

// The pause between retries doubles from the first to the longest.
const (
	firstPause   = 5 * time.Millisecond
	longestPause = 100 * time.Millisecond
)

// Do sends a request in the shared pipeline. Once it is queued it is seen
// through, whatever becomes of ctx; only retries are given up.
func (c *Conn) Do(ctx context.Context, operation string, request Request) (Reply, error) {
	if err := ctx.Err(); err != nil {
		return Reply{}, err
	}
	start := time.Now()
	reply, err := c.finish(ctx, c.submit(request, start.Add(c.timeout)))
	c.report(operation, start, err)
	return reply, err
}

// DoAll is [Conn.Do] for several requests at once, which run in no particular
// order. It fails if one does.
func (c *Conn) DoAll(ctx context.Context, operation string, requests []Request) (replies []Reply, err error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	start := time.Now()
	calls := make([]*call, len(requests))
	for i, request := range requests {
		calls[i] = c.submit(request, start.Add(c.timeout))
	}
	replies = make([]Reply, len(calls))
	for i := 0; i < len(calls) && err == nil; i++ {
		replies[i], err = c.finish(ctx, calls[i])
	}
	c.report(operation, start, err)
	return replies, err
}

// DoEach sends a request to each shard, and returns the replies by shard.
func (c *Conn) DoEach(ctx context.Context, operation string, request func(Shard) Request) ([]Reply, error) {
	requests := make([]Request, Shards)
	for shard := range Shard(Shards) {
		requests[shard] = request(shard)
	}
	return c.DoAll(ctx, operation, requests)
}

// Block sends commands of one shard in order, on a connection that no other
// request waits for. Together they may block for [MaxBlock].
func (c *Conn) Block(ctx context.Context, requests ...Request) ([]Reply, error) {
	replies := make([]Reply, len(requests))
	err := c.retryUntil(ctx, time.Now().Add(MaxBlock+c.timeout), nil, func(ctx context.Context) (err error) {
		cmds := make([]*redis.Cmd, len(requests))
		for i, request := range requests {
			cmds[i] = request.command(ctx)
		}
		c.exec(ctx, c.blocking, requests[0], cmds...)
		for i := 0; i < len(cmds) && err == nil; i++ {
			replies[i].value, err = outcome(cmds[i])
		}
		return err
	})
	return replies, err
}

// exec runs commands outside the shared pipelines, in the way of a request.
func (c *Conn) exec(ctx context.Context, client redis.UniversalClient, like Request, cmds ...*redis.Cmd) {
	if like.unconfirmed || c.durability.IsZero() {
		pipeline := client.Pipeline()
		for _, cmd := range cmds {
			_ = pipeline.Process(ctx, cmd)
		}
		_, _ = pipeline.Exec(ctx) // each command has its own error
		return
	}
	cluster, ok := client.(*redis.ClusterClient)
	if !ok {
		c.execConfirmed(ctx, client.(*redis.Client), like.shard, cmds...)
		return
	}
	// A Cluster client would take the commands and their barrier to different
	// servers. So we follow no redirection, and ask for the slots instead.
	if master, err := cluster.MasterForKey(ctx, c.keyHeads[like.shard]); err != nil {
		cmds[0].SetErr(err)
	} else {
		c.execConfirmed(ctx, master, like.shard, cmds...)
	}
	if _, err := outcome(cmds[0]); err != nil && mayPass(err) {
		cluster.ReloadState(ctx)
	}
}

func (c *Conn) report(operation string, start time.Time, err error) {
	if c.observe != nil {
		c.observe(operation, time.Since(start), err)
	}
}

// A call is a request on its way through a pipeline.
type call struct {
	request  Request
	deadline time.Time
	cmd      *redis.Cmd
	done     chan struct{} // gets one value, when cmd has its outcome
}

var calls = sync.Pool{New: func() any { return &call{done: make(chan struct{}, 1)} }}

func (c *call) fail(err error) {
	c.cmd.SetErr(err)
	c.done <- struct{}{}
}

func (c *Conn) submit(request Request, deadline time.Time) *call {
	call := calls.Get().(*call)
	call.request, call.deadline, call.cmd = request, deadline, request.command(context.Background())
	if err := c.routes.Load()[request.shard].enqueue(call); err != nil {
		call.fail(err)
	}
	return call
}

// finish waits for a call, which its pipeline ends by the deadline.
func (c *Conn) finish(ctx context.Context, pending *call) (Reply, error) {
	<-pending.done
	request, deadline := pending.request, pending.deadline
	value, err := outcome(pending.cmd)
	*pending = call{done: pending.done}
	calls.Put(pending)
	if err != nil {
		return c.retry(ctx, request, deadline, err)
	}
	return Reply{value: value}, nil
}

// retry bypasses the pipelines: the request finds its master anew, and a script
// can go with its source.
func (c *Conn) retry(ctx context.Context, request Request, deadline time.Time, failure error) (Reply, error) {
	// A Cluster client repeats commands by itself, and does not tell.
	_, repeated := c.shared.(*redis.ClusterClient)
	reply := Reply{Repeated: repeated || mayHaveRun(failure)}
	mayExceed := request.script != nil && (request.evenIfFull || ctx.Value(evenIfFull{}) != nil)
	next := request.withSource()
	if mayExceed && isFull(failure) {
		next, failure = c.pastMaxMemory(request), nil
	}
	err := c.retryUntil(ctx, deadline, failure, func(ctx context.Context) (err error) {
		cmd := next.command(ctx)
		if c.exec(ctx, c.shared, next, cmd); mayExceed && isFull(cmd.Err()) {
			cmd = c.pastMaxMemory(request).command(ctx)
			c.exec(ctx, c.shared, next, cmd)
		}
		reply.value, err = outcome(cmd)
		reply.Repeated = reply.Repeated || err != nil && mayHaveRun(err)
		return err
	})
	return reply, err
}

// retryUntil calls attempt until it succeeds, fails for good, or time is up.
// Failure is that of an earlier attempt, if there was one.
func (c *Conn) retryUntil(ctx context.Context, deadline time.Time, failure error, attempt func(context.Context) error) error {
	limited, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	for pause := firstPause; limited.Err() == nil && mayPass(failure); pause = min(2*pause, longestPause) {
		err := attempt(limited)
		if err == nil {
			return nil
		}
		if failure == nil || time.Now().Before(deadline) {
			failure = err // else the earlier one says more than "deadline exceeded"
		}
		select {
		case <-time.After(pause/2 + rand.N(pause/2)):
		case <-limited.Done():
		}
	}
	if failure == nil {
		failure = limited.Err()
	}
	return unavailable(failure, c.passwords()...)
}

var errUnanswered = errors.New("the command got no reply")

// outcome gives nil only if Redis said so: a missing reply must not pass for a missing key.
func outcome(cmd *redis.Cmd) (any, error) {
	value, err := cmd.Result()
	switch {
	case errors.Is(err, redis.Nil):
		return nil, nil
	case err == nil && value == nil:
		return nil, errUnanswered
	}
	return value, err
}

// refused reports whether Redis answered with an error, so that nothing was lost on the way.
func refused(err error) bool {
	_, ok := errors.AsType[redis.Error](err)
	return ok
}

func mayHaveRun(err error) bool {
	_, held := errors.AsType[notSent](err)
	return !held && !refused(err)
}

// passing are the errors with which Redis asks to be tried again, or elsewhere.
var passing = []string{
	"NOSCRIPT", "LOADING", "READONLY", "MASTERDOWN", "NOREPLICAS", "BUSY ", "UNBLOCKED",
	"MOVED", "ASK ", "TRYAGAIN", "CLUSTERDOWN", "max number of clients",
}

func mayPass(err error) bool {
	if refused(err) {
		return slices.ContainsFunc(passing, func(code string) bool { return redis.HasErrorPrefix(err, code) })
	}
	return !errors.Is(err, redis.ErrClosed) && !errors.Is(err, errQueueFull)
}

func redirected(err error) bool {
	return redis.HasErrorPrefix(err, "MOVED") || redis.HasErrorPrefix(err, "ASK ")
}
