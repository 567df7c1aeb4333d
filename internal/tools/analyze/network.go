package analyze

import (
	"maps"
	"net/netip"
	"slices"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/recent"
	"github.com/amf-router/amf-router/internal/tools/capture"
)

const (
	activeNodes       = 4096
	maxDeferredSetups = 1024
	maxAcceptedDNNs   = 32
	maxKeptSlices     = 64 // of one RAN node or AMF
)

// network is what the capture has shown of its RAN nodes, its AMFs and its data networks.
type network struct {
	nodes    map[capture.Association]*ranNode
	byNodeID *recent.Map[ngap.RANNodeID, number]
	amfs     *recent.Map[netip.Addr, support]
	accepted []Procedure // the first session of each slice and DNN
	// deferred are failed NG Setups, which wait for what the AMF may yet tell another node.
	deferred []failedSetup
}

// support is what one end declared in an NG Setup.
type support struct {
	frame  int
	plmns  []nas.PLMN
	tacs   []nas.TAC
	slices []nas.SNSSAI
}

func (s *support) add(plmns []ngap.PLMNSlices) {
	for _, p := range plmns {
		s.plmns = appendNew(s.plmns, p.PLMN)
		s.slices = appendNew(s.slices, p.Slices...)
	}
}

func appendNew[T comparable](set []T, values ...T) []T {
	for _, value := range values {
		if len(set) < maxKeptSlices && !slices.Contains(set, value) {
			set = append(set, value)
		}
	}
	return set
}

type ranNode struct {
	party
	support
}

type failedSetup struct {
	node    *ranNode
	offered support
	amf     netip.Addr
	setup   *pending
}

func newNetwork() network {
	return network{
		nodes:    map[capture.Association]*ranNode{},
		byNodeID: recent.New[ngap.RANNodeID, number](activeNodes), amfs: recent.New[netip.Addr, support](activeNodes),
	}
}

func (n *network) noteAccepted(p *Procedure) {
	same := func(other Procedure) bool { return other.SNSSAI == p.SNSSAI && other.DNN.Equal(p.DNN) }
	if len(n.accepted) < maxAcceptedDNNs && p.DNN != "" && !slices.ContainsFunc(n.accepted, same) {
		n.accepted = append(n.accepted, *p)
	}
}

// node returns the RAN node of the PDU in hand. One that connects again keeps its number.
func (a *analyzer) node() *ranNode {
	at, n := a.pdu.Association, &a.network
	node := n.nodes[at]
	request, isSetup := a.pdu.Message.(*ngap.NGSetupRequest)
	if node != nil && (!isSetup || node.Node == request.NodeID.String()) {
		return node
	}
	if node != nil {
		a.retireNode(node)
	} else if len(n.nodes) == activeNodes {
		a.retireNodes()
	}
	node = &ranNode{party: party{Subject: Subject{Address: given("%v", at.RAN)}}}
	if isSetup {
		node.number, _ = n.byNodeID.Get(request.NodeID)
	}
	if node.number == 0 {
		node.number = a.newSubject()
		a.nodes = append(a.nodes, node.number)
	}
	n.nodes[at] = node
	return node
}

// readInterfaceManagement follows the procedures of TS 38.413 8.7.
func (a *analyzer) readInterfaceManagement() {
	node := a.node()
	switch m := a.pdu.Message.(type) {
	case *ngap.NGSetupRequest:
		node.Node, node.Name = m.NodeID.String(), shorten(m.Name, 150)
		a.network.byNodeID.Put(m.NodeID, node.number)
		a.begin(&node.party, NGSetup, 0, 0, a.declare(node, m.SupportedTAs))
	case *ngap.NGSetupResponse:
		served := support{frame: a.pdu.Frame}
		served.add(m.PLMNs)
		a.network.amfs.Put(a.pdu.Association.AMF.Addr(), served)
		a.answer(&node.party, NGSetup, 0, Accepted, nil, func(p *pending) {
			if node.frame != 0 && !shareAny(node.slices, served.slices) {
				p.find("the AMF has none of the gNB's slices, only %s", list(served.slices))
			}
		})
	case *ngap.NGSetupFailure:
		a.readSetupFailure(node, NGSetup, m.Cause, m.Diagnostics)
	case *ngap.RANConfigurationUpdate:
		a.begin(&node.party, RANUpdate, 0, 0, a.declare(node, m.SupportedTAs))
	case *ngap.RANConfigurationUpdateAcknowledge:
		a.answer(&node.party, RANUpdate, 0, Accepted, nil, nil)
	case *ngap.RANConfigurationUpdateFailure:
		a.readSetupFailure(node, RANUpdate, m.Cause, m.Diagnostics)
	case *ngap.ErrorIndication:
		a.readErrorIndication(&node.party, m)
	}
	a.addRung(node.number, nil)
}

// declare notes what a node supports, and returns it in words.
func (a *analyzer) declare(node *ranNode, areas []ngap.SupportedTA) string {
	if len(areas) == 0 {
		return ""
	}
	node.support = support{frame: a.pdu.Frame}
	for _, area := range areas {
		node.tacs = appendNew(node.tacs, area.TAC)
		node.add(area.PLMNs)
	}
	return "PLMN " + list(node.plmns) + "; TAC " + list(node.tacs) + "; slice " + list(node.slices)
}

func (a *analyzer) readSetupFailure(node *ranNode, kind Kind, cause ngap.Cause, diagnostics *ngap.CriticalityDiagnostics) {
	node.Failed = true
	a.answer(&node.party, kind, 0, Rejected, n2Cause(cause), func(p *pending) {
		explainDiagnostics(p, diagnostics)
		a.network.deferred = append(a.network.deferred, failedSetup{node, node.support, a.pdu.Association.AMF.Addr(), new(*p)})
		p.unlisted = outcomes // its copy will be
	})
	if len(a.network.deferred) == maxDeferredSetups {
		a.recordFailedSetups()
	}
}

func (a *analyzer) recordFailedSetups() {
	for _, failed := range a.network.deferred {
		served, _ := a.network.amfs.Get(failed.amf)
		explainSetupFailure(failed.setup, failed.offered, served)
		a.record(&failed.node.party, failed.setup)
	}
	a.network.deferred = nil
}

func (a *analyzer) retireNode(node *ranNode) {
	for len(node.open) > 0 {
		a.abandon(&node.party, node.open[0])
	}
	a.subjects.add(node.number, node.frame, &node.Subject)
}

func (a *analyzer) retireNodes() {
	a.recordFailedSetups()
	for _, node := range slices.SortedFunc(maps.Values(a.network.nodes), func(a, b *ranNode) int { return a.frame - b.frame }) {
		a.retireNode(node)
	}
	clear(a.network.nodes)
}
