package amf

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

func TestNGSetup(t *testing.T) {
	playAll(t,
		story{name: "the response names the AMF", with: object{"ngap.amf_name": "amf-1"}, play: func(w *world) {
			g := w.closeLater(ngran.Dial(w.ctx, w.amf.n2, w.gnbConfig(2)))
			response := get(g.Request(w.ctx, g.SetupRequest()))(w).(*ngap.NGSetupResponse)
			w.equal("the name", response.AMFName, "amf-1")
			w.equal("the PLMNs", response.PLMNs, []ngap.PLMNSlices{{PLMN: w.config.AMF.PLMN, Slices: w.config.NGAP.Slices}})
			w.equal("its state", w.listed("lab-gnb-2").State, "connected")
			w.equal("the gauge", w.amf.metric("amf_router_node_gnbs"), 2.0)
		}},
		refusedGNB("the wrong PLMN", func(c *ngran.GNBConfig) { c.TAI.PLMN = nas.PLMN{MCC: "208", MNC: "93"} }, "208-93", "999-70"),
		refusedGNB("the wrong TAC", func(c *ngran.GNBConfig) { c.TAI.TAC = 77 }, "77", "[1 2]"),
		refusedGNB("the wrong slice", func(c *ngran.GNBConfig) { c.Slices = []nas.SNSSAI{nas.NewSNSSAI(3, 0x112233)} }, "3-112233", "1-000002"),
		story{name: "several PLMNs and slices, of which some are served", play: func(w *world) {
			w.gnb = w.closeLater(ngran.Dial(w.ctx, w.amf.n2, w.gnbConfig(1)))
			request, foreign := w.gnb.SetupRequest(), nas.NewSNSSAI(9, 9)
			request.SupportedTAs[0].PLMNs = []ngap.PLMNSlices{
				{PLMN: nas.PLMN{MCC: "310", MNC: "410"}, Slices: []nas.SNSSAI{foreign}},
				{PLMN: w.config.AMF.PLMN, Slices: []nas.SNSSAI{foreign, slice1}},
			}
			get(w.gnb.Request(w.ctx, request))(w)
			w.withSession()
		}},
		story{name: "IEs and procedures of a later release", play: func(w *world) {
			g := w.closeLater(ngran.Dial(w.ctx, w.amf.n2, w.gnbConfig(1)))
			request := get(ngap.Encode(g.SetupRequest()))(w)
			expect[*ngap.NGSetupFailure](w, g, func() error { return g.SendPDU(withUnknownIE(request, reject)) })
			expect[*ngap.NGSetupResponse](w, g, func() error { return g.SendPDU(withUnknownIE(request, ignore)) })
			indication := expect[*ngap.ErrorIndication](w, g, func() error { return g.SendPDU([]byte{0, 250, reject, 3, 0, 0, 0}) })
			w.equal("the cause", indication.Cause, ngap.CauseAbstractSyntaxErrorReject)
		}},
		story{name: "a configuration update moves the paging", play: func(w *world) {
			g := w.connect(w.amf, 2)
			update := &ngap.RANConfigurationUpdate{Name: "renamed", SupportedTAs: w.gnb.SetupRequest().SupportedTAs}
			get(g.Request(w.ctx, update))(w)
			w.listed("renamed")
			ue := w.idle()
			expect[*ngap.Paging](w, g, func() error { return second(w.SMFs[0].Activate(w.ctx, id(ue), 1)) })
			update.SupportedTAs[0].TAC = 77
			w.failed(second(g.Request(w.ctx, update)), &ngap.RANConfigurationUpdateFailure{})
		}},
		story{name: "a reset leaves its UEs idle", play: func(w *world) {
			one, other := w.withSession(), w.withSession()
			w.must(w.gnb.Reset(w.ctx, one.State().IDs.Optional()))
			w.isIdle(one)
			w.must(other.Modify(w.ctx, 1))
			w.must(w.gnb.Reset(w.ctx))
			w.isIdle(other)
			w.resumes(one)
			w.resumes(other)
		}},
		story{name: "a lost association leaves its UEs idle", play: func(w *world) {
			ue := w.withSession()
			w.gnb.Close()
			w.isIdle(ue)
			ue.Camp(w.connect(w.amf, 1))
			w.isPaged(ue)
		}},
		story{name: "a gNB comes back while its old association stands", play: func(w *world) {
			ue, same := w.withSession(), w.gnbConfig(1)
			same.ID = w.gnb.NodeID().ID
			ue.Camp(w.closeLater(ngran.Connect(w.ctx, w.amf.n2, same)))
			w.isIdle(ue)
			w.resumes(ue)
			w.becomes("the gNBs", func() any { return w.amf.metric("amf_router_node_gnbs") }, 1.0)
		}},
	)
}

func refusedGNB(name string, spoil func(*ngran.GNBConfig), values ...string) story {
	return story{name: name, play: func(w *world) {
		c := w.gnbConfig(1)
		c.Name = "misconfigured"
		spoil(&c)
		w.failed(second(ngran.Connect(w.ctx, w.amf.n2, c)), &ngap.NGSetupFailure{})
		g := w.listed(c.Name)
		if g.State != "refused" || g.Code == "" || !hasAll(g.Reason, values...) {
			w.Errorf("it is listed as %+v, want it refused with %q", g, values)
		}
		w.reports(g.Code, values...)
	}}
}

type listedGNB struct{ Name, State, Code, Reason string }

// listed returns a gNB once "gnb list" has it.
func (w *world) listed(name string) (found listedGNB) {
	w.Helper()
	testenv.Eventually(w, name+" in gnb list", func() bool {
		var list struct{ GNBs []listedGNB }
		w.must(json.Unmarshal([]byte(w.run("gnb", "list", "-o", "json")), &list))
		for _, found = range list.GNBs {
			if found.Name == name {
				return true
			}
		}
		return false
	})
	return found
}

// Two criticalities, as they are encoded.
const reject, ignore = 0x00, 0x40

// withUnknownIE adds an IE to a PDU of less than 120 octets.
func withUnknownIE(pdu []byte, criticality byte) []byte {
	const length, count = 3, 6
	ie := []byte{0x7f, 0xff, criticality, 1, 0}
	pdu = slices.Concat(pdu, ie)
	pdu[length] += byte(len(ie))
	pdu[count]++
	return pdu
}
