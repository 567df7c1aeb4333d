package sbi

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/sbi/h2/h2test"
)

func TestBreakerStates(t *testing.T) {
	var changes []bool
	table := new(peers)
	table.init(&Options{MaxInFlight: 100, OnBreaker: func(_ string, open bool) { changes = append(changes, open) }})
	p, start := table.add("a", origin{text: "a"}), time.Now()
	fail := func(n int, began time.Time) {
		for range n {
			p.failed(began)
		}
	}

	fail(BreakerThreshold-1, start)
	p.answered(start.Add(1))
	fail(2*BreakerThreshold, start) // older than the answer
	fail(BreakerThreshold-1, start.Add(2))
	if err := p.admit(start, &Request{NewWork: true}); err != nil {
		t.Fatalf("before the threshold: %v", err)
	}
	fail(3, start.Add(2))
	later := time.Now().Add(BreakerProbeInterval)
	for i, step := range []struct {
		at   time.Time
		want error
	}{{start, ErrBreakerOpen}, {later, nil}, {later, ErrBreakerOpen}, {later.Add(BreakerProbeInterval), nil}} {
		if err := p.admit(step.at, &Request{NewWork: true}); !errors.Is(err, step.want) {
			t.Errorf("step %d: got %v, want %v", i, err, step.want)
		}
	}
	p.answered(later)
	if err := p.admit(later, &Request{NewWork: true}); err != nil || !slices.Equal(changes, []bool{true, false}) {
		t.Errorf("after an answer: %v, with the changes %v", err, changes)
	}
}

// trip calls url until its breaker refuses. Other errors must match reason.
func (t rig) trip(c *Client, url string, reason error) {
	t.Helper()
	eventually(t, "the breaker to open", func() bool {
		_, err := c.Do(t.Context(), post(url))
		if !errors.Is(err, reason) && !errors.Is(err, ErrBreakerOpen) {
			t.Fatalf("got %v, want %v", err, reason)
		}
		return errors.Is(err, ErrBreakerOpen) && errors.Is(err, ErrNotSent)
	})
}

func TestRefusedConnectionTripsTheBreaker(t *testing.T) {
	onBothEngines(t, func(t rig) {
		c, url := t.client(Options{}), refusingURL(t)
		t.wantNotSent(c, post(url), syscall.ECONNREFUSED)
		t.trip(c, url, syscall.ECONNREFUSED)
		if got := c.Peers(); !slices.Equal(got, []PeerState{{Origin: url, BreakerOpen: true}}) {
			t.Errorf("Peers() = %+v", got)
		}
		t.wantStatus(c, post(newMock(t, noContent).url), http.StatusNoContent)
	})
}

func TestHungPeerTripsTheBreakerAndComesBack(t *testing.T) {
	onBothEngines(t, func(t rig) {
		var cured atomic.Bool
		m := newMock(t, func(w http.ResponseWriter, r *http.Request) {
			if !cured.Load() {
				hang(w, r)
			}
		})
		c := t.client(Options{Timeout: 100 * time.Millisecond})
		t.trip(c, m.url, context.DeadlineExceeded)
		cured.Store(true)
		eventually(t, "an answer", func() bool {
			_, err := c.Do(t.Context(), post(m.url))
			return err == nil
		})
		if c.Peers()[0].BreakerOpen {
			t.Error("the breaker is still open")
		}
	})
}

func TestBreakerLeavesASilentConnectionBehind(t *testing.T) {
	onBothEngines(t, func(t rig) {
		url := "http://" + h2test.Listen(t, func(p *h2test.Peer) {
			for p.Number == 0 && p.Request() != 0 {
				t.Log("a request goes unanswered")
			}
			p.Serve()
		})
		c := t.client(Options{Timeout: 100 * time.Millisecond})
		t.trip(c, url, context.DeadlineExceeded)
		if n := len(*c.peers.get(url).conns.conns.Load()); n != 0 {
			t.Errorf("%d connections are still in use", n)
		}
		eventually(t, "an answer", func() bool {
			_, err := c.Do(t.Context(), post(url))
			return err == nil
		})
	})
}

// slowTokens takes so long over a token.
type slowTokens time.Duration

func (d slowTokens) Token(context.Context, string, string) (string, error) {
	time.Sleep(time.Duration(d))
	return "late", nil
}

func (slowTokens) Invalidate(_, _, _ string) {}

func TestSlowTokenIsNotThePeersFault(t *testing.T) {
	onBothEngines(t, func(t rig) {
		m := newMock(t, noContent)
		c := t.client(Options{Timeout: time.Millisecond, Tokens: slowTokens(2 * time.Millisecond)})
		for range 2 * BreakerThreshold {
			t.wantNotSent(c, post(m.url), context.DeadlineExceeded)
		}
		if m.conns.Load() != 0 {
			t.Error("a request without time left was sent")
		}
	})
}

func TestBoundOnRequestsInFlight(t *testing.T) {
	onBothEngines(t, func(t rig) {
		const limit = 2 * BreakerThreshold
		m := newMock(t, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/hang" {
				hang(w, r)
			}
		})
		c := t.client(Options{MaxInFlight: limit})
		ctx, cancel := context.WithCancel(t.Context())
		var waiting sync.WaitGroup
		for range limit {
			waiting.Go(func() { _, _ = c.Do(ctx, post(m.url+"/hang")) })
		}
		eventually(t, "all to arrive", func() bool { return m.requests.Load() == limit })

		t.wantNotSent(c, post(m.url), ErrBusy)
		t.wantStatus(c, post(newMock(t, noContent).url), http.StatusNoContent)
		t.wantStatus(c, &Request{URL: m.url, Urgent: true}, http.StatusOK)
		cancel()
		waiting.Wait()
		t.wantStatus(c, post(m.url), http.StatusOK)
	})
}

func TestImpatientCallersDoNotTripTheBreaker(t *testing.T) {
	onBothEngines(t, func(t rig) {
		c, m := t.client(Options{}), newMock(t, hang)
		for range 2 * BreakerThreshold {
			ctx, cancel := context.WithTimeout(t.Context(), 5*time.Millisecond)
			if _, err := c.Do(ctx, post(m.url)); !errors.Is(err, context.DeadlineExceeded) {
				t.Errorf("got %v, want the caller's time-out", err)
			}
			cancel()
		}
	})
}

func TestRetryAfterHoldsNewWorkBack(t *testing.T) {
	onBothEngines(t, func(t rig) {
		m := newMock(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Retry-After", "3600")
			WriteProblem(w, NewProblem(http.StatusServiceUnavailable, CauseNFCongestion, ""))
		})
		c := t.client(Options{})
		resp := t.wantStatus(c, post(m.url), http.StatusServiceUnavailable)
		if resp.RetryAfter != MaxRetryAfter || resp.Problem().Cause != CauseNFCongestion {
			t.Errorf("got %+v", resp)
		}
		t.wantNotSent(c, &Request{URL: m.url, NewWork: true}, ErrHeldBack)
		t.wantStatus(c, post(m.url), http.StatusServiceUnavailable) // a release or a heartbeat
		t.wantStatus(c, &Request{URL: m.url, NewWork: true, Urgent: true}, http.StatusServiceUnavailable)
		if err := c.peers.get(m.url).admit(time.Now().Add(MaxRetryAfter), &Request{NewWork: true}); err != nil {
			t.Errorf("after the longest hold: %v", err)
		}
	})
}

func TestParseRetryAfter(t *testing.T) {
	now := time.Date(2026, 1, 2, 3, 4, 5, 0, time.UTC)
	for value, want := range map[string]time.Duration{
		"2": 2 * time.Second, "0": 0, "-1": 0, "soon": 0, "": 0, "99999999999999999999999": MaxRetryAfter,
		"Fri, 02 Jan 2026 03:04:12 GMT": 7 * time.Second, "Fri, 02 Jan 2026 03:00:00 GMT": 0, "Sat, 02 Jan 2027 03:00:00 GMT": MaxRetryAfter,
	} {
		if got := parseRetryAfter(value, now); got != want {
			t.Errorf("%q: got %v, want %v", value, got, want)
		}
	}
}

func TestPeerTableIsBounded(t *testing.T) {
	table := new(peers)
	table.init(&Options{MaxInFlight: 1})
	busy := table.add("busy", origin{text: "busy"})
	if err := busy.admit(time.Now(), &Request{NewWork: true}); err != nil {
		t.Fatal(err)
	}
	for i := range 3 * maxPeers {
		table.add(fmt.Sprint("spelling", i), origin{text: fmt.Sprint(i)})
	}
	if n := len(table.bySpelling); n > maxPeers+1 || table.get("busy") != busy {
		t.Errorf("%d entries; the busy peer is %v", n, table.get("busy"))
	}
}
