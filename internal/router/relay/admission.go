package relay

import (
	"context"

	uectx "github.com/amf-router/amf-router/internal/context"
)

// admission is what an uplink found when it arrived.
type admission struct {
	done         bool
	err          error
	ue           *uectx.UE // nil if the uplink has had to wait since
	registration uint64
	connection   uint32
	// hadDownlink is set when the uplink woke the UE, and something was waiting.
	hadDownlink bool
}

// Admit does the part of [Relay.SendUplink] that belongs to the moment when an
// uplink arrives: it wakes the UE, and binds the uplink to the UE's registration.
// Whatever the node states afterwards outranks the uplink. willWait says that
// other uplinks go first. SendUplink reports a failure.
func (r *Relay) Admit(ctx context.Context, u *Uplink, willWait bool) {
	level := r.loadLevelAt(r.inFlight.Add(1))
	defer r.inFlight.Add(-1)
	if u.admission = r.admit(detach(ctx), u, level); willWait {
		u.admission.ue = nil
	}
}

// admit loads the UE, unless the router is too busy for it, and wakes it.
func (r *Relay) admit(ctx context.Context, u *Uplink, level loadLevel) (a admission) {
	a.done = true
	if level == overLimit && !isEmergency(u.Payloads) {
		a.err = ErrOverloaded
		return a
	}
	if a.ue, a.err = r.load(ctx, u.UE, u.Node); a.err != nil {
		return a
	}
	a.registration, a.connection = a.ue.Registration, a.ue.Connection
	if a.ue.Accesses[u.Access].CM != uectx.Idle && !a.ue.ReleaseAfterDownlink {
		return a
	}
	a.hadDownlink = len(a.ue.Waiting) > 0
	a.ue, a.err = r.changeState(ctx, u.UE, u.Node, a.ue, func(d *transaction) error {
		if err := a.checkRegistration(d.UE); err != nil {
			return err
		}
		d.Uplink(u.Access)
		a.connection = d.Connection
		return nil
	})
	return a
}

// RegisteredAnew reports whether a UE has left that registration for another.
// A record that an older replica has written names none, and has not.
func RegisteredAnew(ue *uectx.UE, registration uint64) bool {
	return ue.Registration != registration && ue.Registration != 0
}

func (a *admission) checkRegistration(ue *uectx.UE) error {
	if RegisteredAnew(ue, a.registration) {
		return ErrRegistrationEnded
	}
	return nil
}

// start gives the job its UE. It admits an uplink that has not been, and uses
// the admission up.
func (j *routingJob) start(ctx context.Context) (err error) {
	u := j.uplink
	if j.admission, u.admission = u.admission, (admission{}); !j.admission.done {
		j.admission = j.admit(ctx, u, j.loadLevel)
	}
	switch j.ue = j.admission.ue; {
	case j.admission.err != nil:
		return j.admission.err
	case j.loadLevel == overLimit && !isEmergency(u.Payloads):
		return ErrOverloaded
	case j.ue == nil:
		j.ue, err = j.load(ctx, u.UE, u.Node)
	}
	return err
}
