package relay_test

import (
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
)

func TestAnSMFHearsOfADeactivationExactlyIfItMust(t *testing.T) {
	setUp := nf.RANReport{N2: nf.N2Info{Type: nf.N2SetupResponse, Data: []byte{1}}}
	report := func(l *lab, r *relay.Relay, rp nf.RANReport) {
		_, err := r.UpdateSessions(l.Context(), alice, node, nas.Access3GPP, []relay.SessionUpdate{{Session: l.sessions(alice)[0], Report: rp}})
		l.must(err)
	}
	deactivate := func(l *lab, r *relay.Relay) { report(l, r, nf.RANReport{UserPlane: nf.Deactivated}) }
	for name, c := range map[string]struct {
		then       func(*lab, *relay.Relay)
		laterCalls int
		userPlane  bool
	}{
		"the node reports it": {then: func(l *lab, r *relay.Relay) { l.put(r, alice, idle); deactivate(l, r) }},
		"the report is lost":  {then: func(l *lab, r *relay.Relay) { l.put(r, alice, idle) }, laterCalls: 1},
		"the SMF misses it": {laterCalls: 1, then: func(l *lab, r *relay.Relay) {
			l.core.once("update", func() error { return nf.ErrNotSent })
			deactivate(l, r)
		}},
		"the UE is back first": {userPlane: true, then: func(l *lab, r *relay.Relay) {
			l.put(r, alice, idle)
			l.put(r, alice)
			report(l, r, setUp)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			r := l.withAcceptedSession()
			report(l, r, setUp)
			c.then(l, r)
			l.core.takeCalls()
			l.pass(time.Minute)
			want(l, "later calls", len(l.core.takeCalls()), c.laterCalls)
			want(l, "the user plane", l.record(alice).Sessions[0].UserPlane, c.userPlane)
			want(l, "tasks", len(l.record(alice).Tasks), 0)
		})
	}
}
