package relay

import (
	"context"
	"slices"
	"time"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
)

// maxBackground bounds the changes of state whose tasks are under way. The tasks
// of further ones fall to the sweeper.
const maxBackground = 4096

// changeState is [Relay.changeUE] for a caller that must not wait for a hung NF.
func (r *Relay) changeState(ctx context.Context, id nf.UEID, node string, known *uectx.UE, apply func(*transaction) error) (*uectx.UE, error) {
	return r.changeUE(ctx, id, node, known, func(d *transaction) error {
		d.tasksInBackground = true
		return apply(d)
	})
}

// inBackground runs the tasks of a committed record. It returns the record that
// they leave, or if that takes longer than [Options.TaskWait], the committed one.
func (r *Relay) inBackground(committed *uectx.UE, runTasks func() *uectx.UE) *uectx.UE {
	if !r.background.TryAcquire(1) {
		return committed
	}
	finished := make(chan *uectx.UE, 1)
	go func() {
		defer r.background.Release(1)
		finished <- runTasks()
	}()
	select {
	case latest := <-finished:
		return latest
	case <-time.After(r.taskWait):
		return committed
	}
}

// awaitBackground returns when no task runs in the background, or after the time of one call.
func (r *Relay) awaitBackground(ctx context.Context) {
	ctx, cancel := context.WithTimeout(detach(ctx), r.callTimeout)
	defer cancel()
	if r.background.Acquire(ctx, maxBackground) == nil {
		r.background.Release(maxBackground)
	}
}

// awaitTask keeps a request from overtaking the first attempt at a task that
// would undo it: Open5GS keeps one SM context for a PDU session ID, and one AM
// policy association for a SUPI. The attempt may be another replica's.
func (r *Relay) awaitTask(ctx context.Context, ue *uectx.UE, undoes func(*uectx.Task) bool) {
	if r.taskWait == 0 { // the node has waited for it
		return
	}
	underWay := func(t uectx.Task) bool { return t.Attempts == 1 && t.Due.Sub(r.now()) > firstRetry && undoes(&t) }
	var waited time.Duration
	for pause := time.Millisecond; waited < r.callTimeout && slices.ContainsFunc(ue.Tasks, underWay); pause = min(2*pause, longestPoll) {
		time.Sleep(pause)
		waited += pause
		var err error
		if ue, err = r.store.Load(ctx, ue.ID()); err != nil {
			return
		}
	}
}
