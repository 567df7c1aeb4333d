package node

// TS 38.413 8.7.7 and 8.7.8, overload start and stop.

import (
	"sync"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
)

// emergencyRoom is how many emergencies are taken beyond the limit, so that
// memory stays bounded although anybody can claim one.
const emergencyRoom = 1 << 16

// overloadWait is the wait for NFs at which the RAN is to hold new attempts back. That costs a UE
// none of its five attempts, as being shed or timing out does.
const overloadWait = 2 * time.Second

// admission counts the connections whose UE has not yet proved who it is. They
// are what piles up when the node, its store or the AUSF cannot keep up.
type admission struct {
	mu              sync.Mutex
	unauthenticated int
	overloaded      bool
}

func (a *admission) state() (unauthenticated int, overloaded bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.unauthenticated, a.overloaded
}

// admitUE counts a new connection, unless it is to be shed. The RAN holds new attempts back once
// the room is full or the wait is long, until a quarter of the room is free and the wait has halved.
func (n *Node) admitUE(m *ngap.InitialUEMessage) bool {
	a, limit := &n.admission, n.options.NGAP.Limits.UnauthenticatedUEs
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.unauthenticated >= limit {
		n.setOverload(true)
		if a.unauthenticated >= limit+roomFor(m, limit) {
			return false
		}
	}
	if a.unauthenticated++; n.calls.expectedWait(a.unauthenticated) > overloadWait {
		n.setOverload(true)
	}
	return true
}

// roomFor returns how far beyond the limit an attempt is still taken.
func roomFor(m *ngap.InitialUEMessage, limit int) int {
	switch {
	case m.EstablishmentCause == ngap.Emergency || isEmergencyRegistration(m.NASPDU):
		return limit + emergencyRoom
	case m.EstablishmentCause == ngap.MTAccess || isHighPriority(m.EstablishmentCause):
		return limit
	}
	return 0
}

// isUrgent reports an attempt that does not wait behind a crowd for its challenge.
func isUrgent(cause ngap.EstablishmentCause) bool {
	return cause == ngap.Emergency || cause == ngap.MTAccess || isHighPriority(cause)
}

func isHighPriority(cause ngap.EstablishmentCause) bool {
	return cause == ngap.HighPriorityAccess || cause == ngap.MPSPriorityAccess || cause == ngap.MCSPriorityAccess
}

// isEmergencyRegistration reads the cleartext IEs, and verifies nothing.
func isEmergencyRegistration(pdu []byte) bool {
	plain, _ := nas.Unprotect(pdu) // what cannot be read is no emergency
	m, _ := nas.Decode(plain)
	request, ok := m.(*nas.RegistrationRequest)
	return ok && request.Type == nas.EmergencyRegistration
}

// uncount is for a connection that has been secured, or has ended without.
func (n *Node) uncount() {
	a := &n.admission
	a.mu.Lock()
	defer a.mu.Unlock()
	a.unauthenticated--
	if a.overloaded && a.unauthenticated <= n.options.NGAP.Limits.UnauthenticatedUEs*3/4 && n.calls.expectedWait(a.unauthenticated) <= overloadWait/2 {
		n.setOverload(false)
	}
}

// setOverload needs the admission's lock, which keeps starts and stops in order.
func (n *Node) setOverload(overloaded bool) {
	if n.admission.overloaded == overloaded {
		return
	}
	n.admission.overloaded = overloaded
	var m ngap.Message = &ngap.OverloadStop{}
	if overloaded {
		m = overloadStart
	}
	for _, a := range n.gnbs.connected() {
		n.send(a, m)
	}
}

var overloadStart = &ngap.OverloadStart{Action: ngap.PermitEmergencyAndMTOnly}

// announceOverload tells a RAN node that has just connected.
func (n *Node) announceOverload(a *association) {
	n.admission.mu.Lock()
	defer n.admission.mu.Unlock()
	if n.admission.overloaded {
		n.send(a, overloadStart)
	}
}
