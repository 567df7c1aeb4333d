package gmm

// Clause 5.3.7: the mobile reachable timer and the implicit deregistration timer.

func (u *UE) connectionLost() {
	if u.attempt != nil && u.command != nil {
		u.report(connectionEnded.because("The connection ended with no answer to the %v.", u.command.message.MessageType()), true)
	}
	u.stop()
	if u.idle = true; !u.owns || !u.reg.Connected {
		return
	}
	if u.reg.Leaving == 0 {
		u.reg.Deadline = u.now.Add(u.config.MobileReachable)
	}
	u.store()
}

func (u *UE) deadlinePassed() {
	switch reg := &u.reg; {
	case !u.owns || u.now.Before(reg.Deadline):
	case reg.Leaving != 0:
		u.end(reg.Leaving)
		u.release(Deregistered)
	case !u.idle: // the timer does not run while there is a connection
		u.store()
	case reg.Connected:
		u.connectionLost()
	case reg.Unreachable || reg.Emergency:
		u.end(ended)
		u.do(Succeeded{Deregistering, "implicit"})
	default:
		reg.Unreachable, reg.Deadline = true, u.now.Add(u.config.ImplicitDeregistration)
		u.store()
	}
}
