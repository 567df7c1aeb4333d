package node

// TS 38.413 8.5.1 and TS 24.501 5.6.2: paging.

import (
	"errors"
	"fmt"
	"sync"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/node/store"
)

// pagingAttempts is how often a UE is paged, T3513 apart.
const pagingAttempts = 4

var errUnreachable = errors.New("the UE is unreachable")

// pagings are the UEs that are being paged. The zero value is empty.
type pagings struct {
	mu   sync.Mutex
	byUE map[nf.UEID]*page
}

type page struct {
	// connection is the record's when paging began. Another shows that the UE
	// has answered, at whichever node.
	connection uint64
	// forRouter says that the router is to hear of a failure from this node.
	forRouter bool
	// statusOutdated says that the UE is to be given the PDU session status.
	statusOutdated bool
	timer          *time.Timer
}

// pageForRouter acts on the router's event, or on the copy that another node gets.
func (n *Node) pageForRouter(id nf.UEID, own, statusOutdated bool) error {
	return n.withUE(id, func(u *ue) {
		if own && u.mm.Serving() { // the router has missed that it is connected
			u.router.accepted, u.router.connected = true, false
		}
	}, func(u *ue) error {
		switch r := u.record; {
		case r != nil && r.Leaving == 0 && !r.Unreachable:
			n.attemptPaging(&page{connection: r.Connection, forRouter: own, statusOutdated: statusOutdated}, r, 1)
		case !own:
		case r == nil || r.Leaving != 0:
			return n.forget(id)(n.routerContext())
		default:
			u.refused(refusalOf(unreachable, "the UE is not paged, since its mobile reachable timer has run out"))
			return errUnreachable
		}
		return nil
	})
}

// page starts paging a UE for the node's own ends, or starts it over.
func (n *Node) page(r *store.Record) {
	n.attemptPaging(&page{connection: r.Connection}, r, 1)
}

func (n *Node) attemptPaging(p *page, r *store.Record, attempt int) {
	id, t := r.ID(), &n.pagings
	t.mu.Lock()
	if t.byUE == nil {
		t.byUE = map[nf.UEID]*page{}
	}
	if earlier := t.byUE[id]; earlier != nil && earlier.statusOutdated {
		p.statusOutdated = true
	}
	t.byUE[id] = p
	gnbs := n.sendPaging(r, attempt)
	p.timer = time.AfterFunc(n.options.NGAP.Timers.T3513, func() { n.pagingTimeout(p, id, attempt, gnbs) })
	t.mu.Unlock()
	if gnbs > 0 {
		n.recordSteps(string(id), newStep(partyAMF, partyGNB, "Paging"))
	}
}

// sendPaging returns how many RAN nodes serve the UE's tracking areas.
func (n *Node) sendPaging(r *store.Record, attempt int) (gnbs int) {
	area, tmsis := r.PagingArea(), r.PagingTMSIs()
	guti := nas.GUTI{GUAMI: n.settings.GUAMI, TMSI: tmsis[(attempt-1)%len(tmsis)]}
	for _, a := range n.gnbs.connected() {
		var tais []nas.TAI
		for _, tai := range area {
			if g := a.gnb.Load(); g != nil && g.slicesIn(tai) != nil {
				tais = append(tais, tai)
			}
		}
		if len(tais) > 0 {
			n.send(a, &ngap.Paging{STMSI: guti.STMSI(), TAIs: tais, RadioCapabilityForPaging: r.Radio.ForPaging})
			gnbs++
		}
	}
	return gnbs
}

// takePaging removes a UE's paging, if it is p or p is nil, and returns it.
func (n *Node) takePaging(id nf.UEID, p *page) *page {
	t := &n.pagings
	t.mu.Lock()
	defer t.mu.Unlock()
	current := t.byUE[id]
	if current == nil || p != nil && p != current {
		return nil
	}
	delete(t.byUE, id)
	current.timer.Stop()
	return current
}

// stopPaging is for a UE that has connected here.
func (n *Node) stopPaging(id nf.UEID) (statusOutdated bool) {
	p := n.takePaging(id, nil)
	if p != nil {
		n.observer.metrics.ended(string(paging), true)
	}
	return p != nil && p.statusOutdated
}

func (n *Node) pagingTimeout(p *page, id nf.UEID, attempt, gnbs int) {
	if n.takePaging(id, p) == nil || n.ctx.Err() != nil {
		return
	}
	err := n.withUE(id, func(*ue) {}, func(u *ue) error {
		switch r := u.record; {
		case r == nil || r.Connection != p.connection && r.Connection != 0:
		case attempt < pagingAttempts:
			n.attemptPaging(p, r, attempt+1)
		case p.forRouter:
			return u.failPaging(&r.Registration, gnbs)
		}
		return nil
	})
	if err != nil {
		n.observer.incident(routerFailed, id, fmt.Errorf("paging: %w", err))
	}
}

func (u *ue) failPaging(r *gmm.Registration, gnbs int) error {
	n := u.node
	u.refused(refusalOf(pagingUnanswered, fmt.Sprintf("the UE did not answer %d pagings in %v, where this node has %d gNBs", pagingAttempts, r.PagingArea(), gnbs)))
	_, err := n.options.Router.ReportPagingFailure(n.routerContext(), &pb.ReportPagingFailureRequest{UeId: string(r.ID()), Node: n.options.Name})
	return err
}
