package relay_test

import (
	"testing"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/relay"
)

func inCell(id uint64) func(*uectx.MMContext) error {
	return func(mm *uectx.MMContext) error {
		mm.Location.CellID = id
		return nil
	}
}

func TestAChangeStartsFromTheLastRecordButNeverTrustsIt(t *testing.T) {
	l, life := newLab(t), &mortal{}
	r, other := l.mortalReplica(life), l.replica()
	l.put(r, alice)
	reads := life.reads.Load()
	l.must(r.UpdateUE(l.Context(), alice, node, inCell(1)))
	want(l, "the reads", life.reads.Load(), reads)

	l.send(other, alice, establishment(5), 0)
	l.must(r.UpdateUE(l.Context(), alice, node, inCell(2)))
	wantAll(l, "after a change of an old record", l.sessions(alice), 5)

	l.send(other, alice, establishment(6), 0)
	active, _, err := r.SyncSessions(l.Context(), alice, node, 0, 1<<5|1<<6)
	l.must(err)
	wantAll(l, "an answer without a change", active.IDs(), 5, 6)

	l.put(other, alice, func(mm *uectx.MMContext) { mm.Node = "elsewhere" })
	l.must(r.UpdateUE(l.Context(), alice, "elsewhere", inCell(3))) // which the last record refuses
	l.must(other.DeleteUE(l.Context(), alice, relay.AnyNode))
	l.wantError(r.UpdateUE(l.Context(), alice, relay.AnyNode, inCell(4)), relay.ErrUnknownUE)
}

func TestLookupsShareTheDecisionsCommitOrElseHaveTheirOwn(t *testing.T) {
	for name, c := range map[string]struct {
		meanwhile func(*lab) error
		calls     []string
	}{
		"nothing happens": {func(*lab) error { return nil }, []string{"create smf-a"}},
		"the UE moves":    {func(l *lab) error { return l.replica().UpdateUE(l.Context(), alice, node, inCell(1)) }, []string{"create smf-a"}},
		"the UE is gone":  {func(l *lab) error { return l.replica().DeleteUE(l.Context(), alice, node) }, nil},
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t)
			l.nfs[nf.UDM], l.nfs[nf.PCF] = []*nf.Instance{{ID: "udm"}}, []*nf.Instance{{ID: "pcf"}}
			l.core.subscription = mm(alice).Subscription
			r := l.replica()
			l.put(r, alice, func(mm *uectx.MMContext) { mm.Subscription = nil })
			l.core.once("associate", func() error { return c.meanwhile(l) })
			if _, err := l.trySend(r, alice, establishment(5)); c.calls == nil {
				l.wantError(err, relay.ErrUnknownUE)
				want(l, "the calls, with the two that undo the lookups", len(l.core.takeCalls()), 5)
				return
			}
			wantAll(l, "the calls", l.core.takeCalls(), append([]string{"subscription", "subscribe", "associate"}, c.calls...)...)
			ue := l.record(alice)
			want(l, "what is stored", ue.UDM.ChangesURI+" "+ue.AMPolicy.URI, "http://udm/subscriptions/1 http://pcf/policies/1")
		})
	}
}
