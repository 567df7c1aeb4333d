package sbi

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/amf-router/amf-router/internal/sbi/h2"
)

// A fakeConn ends each round trip as the function says.
type fakeConn func() error

func (c fakeConn) RoundTrip(context.Context, *h2.Request, *h2.Response) error { return c() }

func (fakeConn) Usable() bool { return true }
func (fakeConn) Drain()       {}

// fullPool has all the connections that it may have, and so never dials.
func fullPool(c fakeConn) *pool {
	p, conns := newPool(origin{}, nil), slices.Repeat([]*Conn{{conn: c}}, maxConns)
	p.conns.Store(&conns)
	return p
}

func sendWithin(t *testing.T, p *pool, timeout time.Duration) error {
	return p.send(t.Context(), pin{}, &h2.Request{Deadline: time.Now().Add(timeout)}, new(h2.Response))
}

func TestFullPoolWaitsForRoom(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		room := time.Now().Add(2 * time.Second)
		p := fullPool(func() error {
			if time.Now().Before(room) {
				return h2.ErrNoRoom
			}
			return nil
		})
		if err := sendWithin(t, p, time.Second); !errors.Is(err, h2.ErrNotSent) || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("without room in time: %v", err)
		}
		if err := sendWithin(t, p, time.Minute); err != nil || time.Since(room) > roomInterval {
			t.Errorf("%v after there was room: %v", time.Since(room), err)
		}
	})
}

func TestResendingGoesOnWhileOthersAreAnswered(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var p *pool
		tries, start := 0, time.Now()
		p = fullPool(func() error {
			tries++
			p.answers.Add(1)
			return errConnEnded
		})
		if err := sendWithin(t, p, time.Second); !errors.Is(err, h2.ErrNotSent) || tries < 2*maxResends || time.Since(start) > time.Second {
			t.Errorf("%v after %d tries in %v", err, tries, time.Since(start))
		}
	})
}
