// Package traffic keeps simulated UEs busy with a gentle mix of all that the router
// does, so that logs, metrics and traces have something to show.
package traffic

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/report"
)

const (
	// MaxUEs bounds a run. Each UE has a goroutine.
	MaxUEs = 100_000
	// activityTimeout stands for the UE's NAS timers.
	activityTimeout = 15 * time.Second
	// leaveTimeout bounds the deregistration of all UEs.
	leaveTimeout = 5 * time.Second
)

// Options say how much traffic there is.
type Options struct {
	UEs int
	// Interval is a UE's mean pause before each activity.
	Interval time.Duration
	// Rounds is how often each UE goes through all activities. Zero: until the context ends.
	Rounds int
	// OnFailure hears of an activity that did not end as it should. It is called one at a time.
	OnFailure func(error)
}

// Counts has the outcomes of one activity.
type Counts struct {
	Activity string `json:"activity"`
	Done     int    `json:"done"`
	Failed   int    `json:"failed"`
}

// Summary is what a run has done.
type Summary struct {
	UEs        int      `json:"ues"`
	Activities []Counts `json:"activities"`
}

// Block implements [report.Item].
func (s Summary) Block() report.Block {
	b := report.Block{Title: "Traffic", Subtitle: fmt.Sprintf("of %d UEs", s.UEs), Style: report.Good}
	for _, t := range s.Activities {
		if t.Failed == 0 {
			b.Add(t.Activity, fmt.Sprint(t.Done))
		} else {
			b.AddStyled(report.Caution, t.Activity, fmt.Sprintf("%d, and %d failed", t.Done, t.Failed))
		}
	}
	return b
}

type run struct {
	Options
	config     *routerconfig.Config
	core       *lab.Core
	node       *ran.Node
	activities []activity

	mu     sync.Mutex
	counts []Counts // by activity
}

// Run registers UEs, keeps them busy until ctx ends or the node stops, and
// deregisters them. It leaves out the activities for which cfg has no NF or policy.
func Run(ctx context.Context, cfg *routerconfig.Config, core *lab.Core, node *ran.Node, o Options) Summary {
	r := &run{Options: o, config: cfg, core: core, node: node}
	r.activities = slices.DeleteFunc(slices.Clone(activities), func(a activity) bool { return !a.needs.metBy(cfg) })
	for _, a := range r.activities {
		r.counts = append(r.counts, Counts{Activity: a.name})
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		select {
		case <-node.Stopped():
			cancel()
		case <-ctx.Done():
		}
	}()
	var users sync.WaitGroup
	for n := range o.UEs {
		users.Go(func() { r.runUE(ctx, n+1) })
	}
	users.Wait()
	return Summary{UEs: o.UEs, Activities: r.counts}
}

// runUE performs the activities of the nth UE. Each begins with another activity, so that a
// few UEs soon show them all.
func (r *run) runUE(ctx context.Context, n int) {
	u := &user{run: r, number: n, random: rand.New(rand.NewPCG(uint64(n), 0))}
	defer u.leave(ctx)
	first := (n - 1) * max(len(r.activities)/r.UEs, 1)
	for turn := 0; r.Rounds == 0 || turn < r.Rounds*len(r.activities); turn++ {
		select {
		case <-time.After(time.Duration(2 * u.random.Float64() * float64(r.Interval))):
		case <-ctx.Done():
			return
		}
		at := (first + turn) % len(r.activities)
		if err := u.perform(ctx, &r.activities[at]); ctx.Err() == nil {
			r.count(at, n, err)
		}
	}
}

func (r *run) count(activity, ue int, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	counts := &r.counts[activity]
	if err == nil {
		counts.Done++
		return
	}
	if counts.Failed++; r.OnFailure != nil {
		r.OnFailure(fmt.Errorf("UE %d, %s: %w", ue, counts.Activity, err))
	}
}

// user is a UE between activities: connected, and with one session if there is an SMF.
type user struct {
	*run
	*ran.UE
	number  int
	random  *rand.Rand
	session nas.PDUSessionID
	inOrder bool // false before the first activity, and after one that failed
}

func (u *user) perform(ctx context.Context, a *activity) (err error) {
	ctx, cancel := context.WithTimeout(ctx, activityTimeout)
	defer cancel()
	if !u.inOrder {
		err = u.begin(ctx)
	}
	if err == nil {
		err = a.run(u, ctx)
	}
	u.inOrder = err == nil
	return err
}

// begin switches the UE on.
func (u *user) begin(ctx context.Context) error {
	ue, err := u.node.Register(ctx, lab.Subscriber(u.config, u.number))
	if err != nil {
		return fmt.Errorf("register: %w", err)
	}
	if u.UE = ue; len(u.core.SMFs) == 0 {
		return nil
	}
	if u.session, err = u.Establish(ctx, ran.Request{SSCMode: 3}); err != nil {
		return fmt.Errorf("establish the first session: %w", err)
	}
	return nil
}

func (u *user) leave(ctx context.Context) {
	if u.UE == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leaveTimeout)
	defer cancel()
	_ = u.Deregister(ctx) // a router that has gone resets the node by itself
}
