package amf

import (
	"bytes"
	"context"
	"testing"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/ngap"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

func TestBadInput(t *testing.T) {
	deregistration := func(ue *ngran.UE) *nas.DeregistrationRequest {
		return &nas.DeregistrationRequest{SwitchOff: true, Access: nas.Over3GPP, Identity: nas.MobileIdentity{Type: nas.IdentityGUTI, GUTI: ue.State().GUTI}}
	}
	// forgeries are unprotected, have a wrong MAC, or are no NAS message.
	forgeries := func(w *world, ue *ngran.UE) [][]byte {
		spoilt := get(ue.Protect(deregistration(ue)))(w)
		spoilt[2]++
		return [][]byte{nas.Encode(deregistration(ue)), spoilt, {0x7e}, {0x2e, 1, 1, 0xc1}}
	}
	playAll(t,
		story{name: "a PDU that cannot be decoded", play: func(w *world) {
			ue := w.withSession()
			uplink := get(ngap.Encode(&ngap.UplinkNASTransport{UEIDs: ue.State().IDs, NASPDU: ue.LastPDU(), Location: w.gnb.Location()}))(w)
			for _, pdu := range [][]byte{{0xff}, uplink[:3], uplink[:len(uplink)-5], bytes.Repeat([]byte{0xa5}, 9000)} {
				g := w.connect(w.amf, 1)
				expect[*ngap.ErrorIndication](w, g, func() error { return g.SendPDU(pdu) })
			}
			expect[*ngap.ErrorIndication](w, w.gnb, func() error { return w.gnb.SendPDU([]byte{0xff}) })
			w.must(ue.Modify(w.ctx, 1))
		}},
		story{name: "a UE before NG Setup", play: func(w *world) {
			w.gnb = w.closeLater(ngran.Dial(w.ctx, w.amf.n2, w.gnbConfig(1)))
			w.failed(w.newUE(ngran.UEConfig{}).Register(w.ctx, nas.InitialRegistration), &ngap.ErrorIndication{})
			w.equal("the challenges", w.AUSFs[0].Challenges(), 0)
		}},
		story{name: "forged and replayed messages on the UE's connection", play: func(w *world) {
			ue := w.withSession()
			for _, pdu := range append([][]byte{ue.LastPDU()}, forgeries(w, ue)...) { // the first asked for the session
				w.must(ue.SendPDU(pdu))
			}
			w.must(ue.Modify(w.ctx, 1))
			w.isActive(ue)
			w.equal("the sessions made", len(w.seen("CreateSMContext")), 1)
		}},
		story{name: "forged and replayed initial messages", play: func(w *world) {
			ue := w.idle()
			w.must(ue.RequestService(w.ctx, 1))
			w.isActive(ue)
			for _, pdu := range append([][]byte{ue.LastPDU()}, forgeries(w, ue)...) {
				other := w.newUE(ngran.UEConfig{})
				w.must(other.SendPDU(pdu))
				w.must(other.Await(w.ctx, func(s ngran.State) bool { return !s.Connected || s.Challenges > 0 }))
			}
			w.equal("still connected", ue.State().Connected, true)
			w.must(ue.Modify(w.ctx, 1))
			w.isActive(ue)
		}},
		story{name: "a registration that only claims a SUCI or a 5G-GUTI", play: func(w *world) {
			ue := w.withSession()
			for _, guti := range []nas.GUTI{{}, ue.State().GUTI} {
				err := w.newUE(ngran.UEConfig{SUPI: ue.SUPI(), GUTI: guti, USIM: wrongUSIM}).Register(w.ctx, nas.InitialRegistration)
				w.rejected(err, nas.TypeAuthenticationReject, 0)
				w.must(ue.Modify(w.ctx, 1))
				w.isActive(ue)
			}
		}},
		story{name: "a gNB acts on another's UE", play: func(w *world) {
			ue, g := w.withSession(), w.connect(w.amf, 1)
			ids := ue.State().IDs
			for _, m := range []ngap.Message{
				&ngap.UEContextReleaseRequest{UEIDs: ids, Cause: ngap.CauseUserInactivity},
				&ngap.UplinkNASTransport{UEIDs: ids, NASPDU: get(ue.Protect(deregistration(ue)))(w), Location: g.Location()},
				&ngap.HandoverNotify{UEIDs: ids, Location: g.Location()},
			} {
				expect[*ngap.ErrorIndication](w, g, func() error { return g.Send(m) })
			}
			w.must(g.Reset(w.ctx, ids.Optional()))
			w.must(ue.Modify(w.ctx, 1))
			w.equal("its IDs", ue.State().IDs, ids)
		}},
		story{name: "too many gNBs", with: object{"ngap.limits.gnbs": 1}, play: func(w *world) {
			if _, err := ngran.Connect(w.ctx, w.amf.n2, w.gnbConfig(1)); err == nil || w.ctx.Err() != nil {
				w.Fatalf("a second gNB: %v", err)
			}
			w.withSession()
		}},
		story{name: "too many unauthenticated UEs", with: object{"ngap.limits.unauthenticated_ues": 3}, play: func(w *world) {
			registered := w.withSession()
			for range 3 {
				ue := w.newUE(ngran.UEConfig{})
				w.hears(ue, nas.TypeAuthenticationRequest, 1, func(ctx context.Context) error { return ue.Register(ctx, nas.InitialRegistration) })
			}
			if err := w.newUE(ngran.UEConfig{}).Register(w.ctx, nas.InitialRegistration); err == nil || w.ctx.Err() != nil {
				w.Fatalf("a fourth UE: %v", err)
			}
			w.must(registered.Modify(w.ctx, 1))
		}},
	)
}
