package node

// TS 38.413 8.7.1, NG Setup, and 8.7.2, RAN configuration update.

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/node/gmm"
)

// timeToWait keeps a refused RAN node from asking again at once.
const timeToWait = 10 * time.Second

// setupRefusal is why a RAN node is not served, and what it is told.
type setupRefusal struct {
	code   *code
	cause  ngap.Cause
	reason string
}

// checkSetup wants one tracking area in which a UE could register.
func checkSetup(settings *gmm.Config, g *gnb) *setupRefusal {
	if g.NodeID.Type == ngap.N3IWF {
		return &setupRefusal{accessUnsupported, ngap.CauseMiscUnspecified, "the RAN node is an N3IWF, and only 3GPP access is served"}
	}
	var plmns []nas.PLMN
	var tacs []nas.TAC
	var supported []nas.SNSSAI
	served := settings.PLMNs()
	for _, area := range g.SupportedTAs {
		for _, broadcast := range area.PLMNs {
			if plmns = appendSome(plmns, broadcast.PLMN); !slices.Contains(served, broadcast.PLMN) {
				continue
			}
			if tacs = appendSome(tacs, area.TAC); !slices.Contains(settings.TACs, area.TAC) {
				continue
			}
			if slices.ContainsFunc(broadcast.Slices, func(s nas.SNSSAI) bool { return slices.Contains(settings.Slices, s) }) {
				return nil
			}
			supported = appendSome(supported, broadcast.Slices...)
		}
	}
	switch {
	case len(tacs) == 0:
		return &setupRefusal{plmnNotServed, ngap.CauseUnknownPLMN, fmt.Sprintf("the gNB broadcasts the PLMNs %v, and the AMF serves %v", plmns, served)}
	case len(supported) == 0:
		return &setupRefusal{tacNotServed, ngap.CauseMiscUnspecified, fmt.Sprintf("the gNB has the TACs %v, and the AMF serves %v", tacs, settings.TACs)}
	}
	return &setupRefusal{sliceNotServed, ngap.CauseSliceNotSupported, fmt.Sprintf("the gNB supports the slices %v, and the AMF serves %v", supported, settings.Slices)}
}

// appendSome collects distinct values to show, up to a number that can be read.
func appendSome[T comparable](list []T, values ...T) []T {
	const limit = 16
	for _, value := range values {
		if len(list) < limit && !slices.Contains(list, value) {
			list = append(list, value)
		}
	}
	return list
}

func (n *Node) ngSetup(a *association, m *ngap.NGSetupRequest) {
	n.wakeLost(n.gnbs.reset(a, nil))
	g := &gnb{*m, time.Now()}
	if refusal := n.admitGNB(a, g); refusal != nil {
		n.refuseGNB(a, g, refusal.code, refusal.reason)
		n.send(a, &ngap.NGSetupFailure{Cause: refusal.cause, TimeToWait: timeToWait})
		return
	}
	response := &ngap.NGSetupResponse{AMFName: n.options.NGAP.AMFName, RelativeCapacity: n.options.NGAP.RelativeCapacity}
	for _, plmn := range n.settings.PLMNs() {
		response.GUAMIs = append(response.GUAMIs, nas.GUAMI{PLMN: plmn, AMFID: n.settings.GUAMI.AMFID})
		response.PLMNs = append(response.PLMNs, ngap.PLMNSlices{PLMN: plmn, Slices: n.settings.Slices})
	}
	n.send(a, response)
	n.observer.gnbConnected(a)
	n.announceOverload(a)
}

// admitGNB drops an older association of the same RAN node, which has come back
// before that one timed out.
func (n *Node) admitGNB(a *association, g *gnb) *setupRefusal {
	if refusal := checkSetup(&n.settings, g); refusal != nil {
		return refusal
	}
	limit := n.options.NGAP.Limits.GNBs
	previous, ok := n.gnbs.admit(a, g, limit)
	if !ok {
		return &setupRefusal{tooManyGNBs, ngap.CauseControlProcessingOverload, fmt.Sprintf("%d gNBs are connected, which is the limit", limit)}
	}
	if previous != nil {
		n.drop(previous, "a gNB with the same ID has connected from "+a.conn.Peer())
	}
	n.router.GNBsChanged()
	return nil
}

func (n *Node) refuseGNB(a *association, g *gnb, c *code, reason string) {
	description := g.describe(a, pb.GNBState_GNB_STATE_REFUSED)
	description.Rule, description.Code, description.Reason, description.Hints = c.Rule, c.Name, printable(reason), []string{c.Hint}
	n.gnbs.refuse(a, g.NodeID, description)
	n.observer.gnbRefused(a, g, c, reason)
	n.router.GNBsChanged()
}

// updateConfiguration leaves all as it was if it fails.
func (n *Node) updateConfiguration(a *association, m *ngap.RANConfigurationUpdate) {
	g := *a.gnb.Load()
	g.Name, g.NodeID, g.PagingDRX = cmp.Or(m.Name, g.Name), cmp.Or(m.NodeID, g.NodeID), cmp.Or(m.PagingDRX, g.PagingDRX)
	if len(m.SupportedTAs) > 0 {
		g.SupportedTAs = m.SupportedTAs
	}
	if refusal := n.admitGNB(a, &g); refusal != nil {
		n.observer.gnbRefused(a, &g, refusal.code, refusal.reason)
		n.send(a, &ngap.RANConfigurationUpdateFailure{Cause: refusal.cause, TimeToWait: timeToWait})
		return
	}
	n.send(a, &ngap.RANConfigurationUpdateAcknowledge{})
}
