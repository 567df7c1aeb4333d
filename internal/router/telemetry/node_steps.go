package telemetry

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
)

// followRetention is what is kept of a UE whose node records steps, and which is not traced.
var followRetention = uectx.Retention{Steps: 128, Age: 15 * time.Minute}

const (
	// maxFollowed bounds the UEs that are followed without a trace. That covers a lab.
	maxFollowed = 256
	// followRate bounds their entries a second, after a burst, and so fixes what a
	// busy router pays. Each message of a UE takes about three.
	followRate, followBurst = 200, 2048
	// quietAfter is when a followed UE makes room for another.
	quietAfter = time.Minute
	// maxRefusals bounds the refusals of other UEs within followRetention.Age. Each
	// may start a journal, under an identity that anybody can make up.
	maxRefusals = 50_000
)

// NodeSteps takes steps that a UE's node has taken. From then on the router's own
// steps for the UE are recorded too, if it is among the few that are followed.
func (f *Flows) NodeSteps(ue nf.UEID, steps []uectx.Step) {
	now, refused := time.Now(), slices.ContainsFunc(steps, func(s uectx.Step) bool { return s.Code != "" })
	switch {
	case f.traced(ue):
		f.record(ue, traceRetention, steps...)
	case f.followed.add(ue, now) && f.mayFollow(), refused && f.followed.countRefusal(now):
		f.record(ue, followRetention, steps...)
	}
}

// recording reports whether every step of a UE is recorded, and for how long.
func (f *Flows) recording(ue nf.UEID) (uectx.Retention, bool) {
	if f.traced(ue) {
		return traceRetention, true
	}
	return followRetention, f.followed.has(ue) && f.mayFollow()
}

// mayFollow takes an entry of a followed UE from what a busy router pays for them.
func (f *Flows) mayFollow() bool { return len(f.queue) <= flowQueue/2 && f.followRate.Allow() }

// followedUEs is the UEs whose node has lately recorded steps on this replica.
type followedUEs struct {
	used atomic.Bool // spares the lock while no node records steps

	mu            sync.RWMutex
	lastStep      map[nf.UEID]time.Time
	thinned       time.Time
	refusals      int
	refusalsSince time.Time
}

func (s *followedUEs) has(ue nf.UEID) bool {
	if !s.used.Load() {
		return false
	}
	s.mu.RLock()
	defer s.mu.RUnlock()
	last, followed := s.lastStep[ue]
	return followed && time.Since(last) < followRetention.Age
}

// add reports whether there is room for the UE.
func (s *followedUEs) add(ue nf.UEID, now time.Time) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.used.Swap(true) {
		s.lastStep = map[nf.UEID]time.Time{}
	}
	if len(s.lastStep) == maxFollowed && now.Sub(s.thinned) > time.Second {
		maps.DeleteFunc(s.lastStep, func(_ nf.UEID, last time.Time) bool { return now.Sub(last) > quietAfter })
		s.thinned = now
	}
	if _, followed := s.lastStep[ue]; !followed && len(s.lastStep) == maxFollowed {
		return false
	}
	s.lastStep[ue] = now
	return true
}

// countRefusal reports whether there is room for a refusal.
func (s *followedUEs) countRefusal(now time.Time) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if now.Sub(s.refusalsSince) > followRetention.Age {
		s.refusals, s.refusalsSince = 0, now
	}
	s.refusals++
	return s.refusals <= maxRefusals
}
