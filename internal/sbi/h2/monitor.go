package h2

import (
	"context"
	"errors"
	"fmt"
	"time"

	"golang.org/x/net/http2"
)

// minTick gathers deadlines that are close together into one look at the streams.
const minTick = 2 * time.Millisecond

var errTimeout = fmt.Errorf("no answer in time: %w", context.DeadlineExceeded)

// monitor keeps all of a Conn's time with one timer. Requests and frames only
// set a flag, and read no clock.
type monitor struct {
	timer *time.Timer
	due   time.Time // when timer fires

	heard, used         bool // since the last tick
	lastHeard, lastUsed time.Time
	pinged              time.Time // zero unless a PING is out
}

func (c *Conn) startMonitor() {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	c.lastHeard, c.lastUsed, c.due = now, now, now.Add(c.period())
	c.timer = time.AfterFunc(c.period(), c.tick)
}

// period is the longest time between ticks.
func (c *Conn) period() time.Duration {
	return min(c.config.PingAfter, c.config.PingTimeout, c.config.IdleTimeout) / 2
}

// watch makes sure of a tick at a new stream's deadline. As a rule one is due
// before that already.
func (c *Conn) watch(deadline time.Time) {
	c.used = true
	if deadline.Before(c.due) {
		c.due = deadline
		c.timer.Reset(time.Until(deadline))
	}
}

// tick takes mu.
func (c *Conn) tick() {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := time.Now()
	wait := c.period()
	for _, s := range c.streams {
		if left := s.deadline.Sub(now); left > 0 {
			wait = min(wait, max(left, minTick))
		} else {
			c.reset(s, http2.ErrCodeCancel, errTimeout)
		}
	}
	c.unblock() // forgets the streams that are over
	if err := c.checkHealth(now); err != nil {
		c.close(err)
	}
	if !c.closed {
		c.due = now.Add(wait)
		c.timer.Reset(wait)
	}
}

// checkHealth returns why the connection should end, or nil.
func (c *Conn) checkHealth(now time.Time) error {
	if c.heard {
		c.heard, c.lastHeard, c.pinged = false, now, time.Time{}
	}
	if c.used || len(c.streams) > 0 {
		c.used, c.lastUsed = false, now
	}
	switch {
	case now.Sub(c.lastUsed) >= c.config.IdleTimeout:
		return errDrained
	case !c.pinged.IsZero() && now.Sub(c.pinged) >= c.config.PingTimeout:
		return errors.New("connection lost: the peer does not answer a PING")
	case c.pinged.IsZero() && now.Sub(c.lastHeard) >= c.config.PingAfter:
		c.pinged = now
		_ = c.frames.WritePing(false, [8]byte{})
		c.flush()
	}
	return c.checkBacklog()
}
