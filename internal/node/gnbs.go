package node

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/node/connection"
)

const (
	// spareAssociations leave room to tell a gNB that there are too many, and for one that returns.
	spareAssociations = 64
	// The list of refused gNBs has a length, and its entries an age.
	maxRefused  = 256
	refusedTime = time.Hour
)

// gnb is what a RAN node has said of itself. It is not changed once it is shared.
type gnb struct {
	ngap.NGSetupRequest
	since time.Time
}

// slicesIn returns the slices that the RAN node supports in a tracking area, or
// nil if it does not serve the area.
func (g *gnb) slicesIn(tai nas.TAI) []nas.SNSSAI {
	for _, area := range g.SupportedTAs {
		for _, broadcast := range area.PLMNs {
			if area.TAC == tai.TAC && broadcast.PLMN == tai.PLMN {
				return broadcast.Slices
			}
		}
	}
	return nil
}

func (g *gnb) describe(a *association, state pb.GNBState) *pb.GNB {
	description := &pb.GNB{
		Id: g.NodeID.String(), Name: printable(g.Name), Address: printable(a.conn.Peer()),
		State: state, Time: timestamppb.New(g.since),
	}
	var supported []nas.SNSSAI
	for _, area := range g.SupportedTAs {
		description.Tacs = append(description.Tacs, uint32(area.TAC))
		for _, broadcast := range area.PLMNs {
			supported = appendSome(supported, broadcast.Slices...)
		}
	}
	for _, slice := range supported {
		description.Slices = append(description.Slices, sliceToProto(slice))
	}
	return description
}

// gnbTable holds the associations, and which UE each of their NG connections leads to.
type gnbTable struct {
	mu           sync.RWMutex
	closed       bool
	lastID       connection.Association
	associations map[connection.Association]*association
	byNodeID     map[ngap.RANNodeID]*association
	refused      map[ngap.RANNodeID]*pb.GNB

	lastAMFID ngap.AMFUENGAPID
	bindings  map[ngap.AMFUENGAPID]*binding
}

// newGNBTable starts the AMF UE NGAP IDs at random. A path switch names its UE by
// that ID alone, and one from another node or an earlier run must not fit a UE here.
func newGNBTable() *gnbTable {
	return &gnbTable{
		lastAMFID:    rand.N[ngap.AMFUENGAPID](1 << 31),
		associations: map[connection.Association]*association{}, byNodeID: map[ngap.RANNodeID]*association{},
		refused: map[ngap.RANNodeID]*pb.GNB{}, bindings: map[ngap.AMFUENGAPID]*binding{},
	}
}

func (t *gnbTable) add(a *association, limit int) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	switch {
	case t.closed:
		return errors.New("the node stops")
	case len(t.associations) >= limit:
		return fmt.Errorf("%d associations are open; see ngap.limits.gnbs", limit)
	}
	t.lastID++
	a.id, a.bindings, a.byRAN = t.lastID, map[ngap.AMFUENGAPID]*binding{}, map[ngap.RANUENGAPID]*binding{}
	t.associations[a.id] = a
	return nil
}

// remove returns the NG connections that are lost with an association.
func (t *gnbTable) remove(a *association) (lost []*binding, present bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.associations[a.id] != a {
		return nil, false
	}
	delete(t.associations, a.id)
	t.forgetNodeID(a)
	return t.loseAll(a), true
}

func (t *gnbTable) forgetNodeID(a *association) {
	if g := a.gnb.Load(); g != nil && t.byNodeID[g.NodeID] == a {
		delete(t.byNodeID, g.NodeID)
	}
}

// admit records what a RAN node has said, unless the limit is reached. It
// returns the association that had the same ID, if that is another.
func (t *gnbTable) admit(a *association, g *gnb, limit int) (previous *association, ok bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.forgetNodeID(a)
	if previous = t.byNodeID[g.NodeID]; previous == nil && len(t.byNodeID) >= limit || t.associations[a.id] != a {
		return nil, false
	}
	a.gnb.Store(g)
	t.byNodeID[g.NodeID] = a
	delete(t.refused, g.NodeID)
	return previous, true
}

// refuse lists a RAN node as refused, in place of the oldest if the list is full.
func (t *gnbTable) refuse(a *association, id ngap.RANNodeID, description *pb.GNB) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.forgetNodeID(a)
	a.gnb.Store(nil)
	if t.refused[id] = description; len(t.refused) > maxRefused {
		delete(t.refused, slices.MinFunc(slices.Collect(maps.Keys(t.refused)), func(x, y ngap.RANNodeID) int {
			return t.refused[x].Time.AsTime().Compare(t.refused[y].Time.AsTime())
		}))
	}
}

// association returns nil for one that has been dropped.
func (t *gnbTable) association(id connection.Association) *association {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.associations[id]
}

// connected returns the associations whose NG Setup has succeeded.
func (t *gnbTable) connected() []*association {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return slices.Collect(maps.Values(t.byNodeID))
}

func (t *gnbTable) report() (gnbs []*pb.GNB) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	for _, a := range t.byNodeID {
		description := a.gnb.Load().describe(a, pb.GNBState_GNB_STATE_CONNECTED)
		description.Ues = uint32(len(a.bindings))
		gnbs = append(gnbs, description)
	}
	for _, description := range t.refused {
		if time.Since(description.Time.AsTime()) < refusedTime {
			gnbs = append(gnbs, description)
		}
	}
	return gnbs
}

// close admits no more associations, and returns those that there are.
func (t *gnbTable) close() []*association {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.closed = true
	return slices.Collect(maps.Values(t.associations))
}

func (t *gnbTable) isClosed() bool {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.closed
}
