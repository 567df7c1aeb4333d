package e2e

import (
	"errors"
	"strings"
	"testing"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func (w *world) payloadsAt(server *sim.Server) (payloads [][]byte) {
	for _, m := range server.Messages() {
		payloads = append(payloads, m.Payload)
	}
	return payloads
}

func isReleaseConnection(d *ran.Downlink) bool { return d.ReleaseConnection }

func TestPayloads(t *testing.T) {
	playAll(t,
		story{name: "SMS both ways, until it is deactivated", play: func(w *world) {
			smsf := w.SMSFs[0]
			w.must(w.ue.SendSMS(w.ctx, "héllo"))
			sent, _ := payload.DecodeSMS(smsf.Messages()[0].Payload, false)
			w.equal("text at the SMSF", sent.Text, "héllo")
			w.must(smsf.SendSMS(w.ctx, w.ue.ID(), "bye"))
			w.received(2, func(d *ran.Downlink) bool { sms, _ := payload.DecodeSMS(d.Payload, true); return sms.Terminating })
			w.change(func(f *uectx.MMContext) { f.SMSF = "" })
			w.eventuallyEqual("no SMS context", func() (any, any) { return len(smsf.Resources()), 0 })
			_ = failure[*ran.NotForwardedError](w, w.ue.SendSMS(w.ctx, "lost"))
		}},
		story{name: "SMS is activated again at an SMSF that has restarted", play: func(w *world) {
			w.last("Activate")
			get(w.SMSFs[0].ClosePort(w.ctx))(w)
			w.must(w.SMSFs[0].Restart())
			w.must(w.ue.SendSMS(w.ctx, "hello"))
		}},
		story{name: "LPP and NRPPa", play: func(w *world) {
			w.equal("LPP", get(w.LMFs[0].Locate(w.ctx, w.ue.ID()))(w).Payload, payload.LPPResponse)
			w.equal("NRPPa", get(w.LMFs[0].Measure(w.ctx, w.ue.ID()))(w).Payload, payload.NRPPaResponse)
		}},
		story{name: "an LMF's other classes, and the answers by correlation", play: func(w *world) {
			lmf := w.LMFs[0]
			for i, t := range []nas.PayloadContainerType{nas.LocationServices, nas.UPPCMI} {
				d := w.await(ran.IsPayload(t), func() error {
					return second(lmf.Transfer(w.ctx, nf.Transfer{UE: w.ue.ID(), PayloadType: t, Payload: payload.Opaque, CorrelationID: t.Label()}))
				})
				answer := nas.ULNASTransport{PayloadContainerType: t, Payload: []byte{byte(i)}, AdditionalInformation: d.AdditionalInformation}
				w.must(w.ue.Send(w.ctx, nas.Access3GPP, answer.Encode()))
				w.equal("at the LMF", lmf.Messages()[i], sim.Message{UE: w.ue.ID(), Type: t, Payload: answer.Payload, CorrelationID: t.Label()})
			}
		}},
		story{name: "UE policy", play: func(w *world) {
			w.equal("answer", get(w.PCFs[0].SendUEPolicy(w.ctx, w.ue.ID()))(w).Payload, payload.UEPolicyComplete)
		}},
		story{name: "containers from the node", play: func(w *world) {
			w.must(w.ue.Deliver(w.ctx, nas.SOR, payload.SteeringOfRoaming))
			w.must(w.ue.GoIdle(w.ctx))
			w.must(w.ue.Deliver(w.ctx, nas.UEParametersUpdate, payload.ParametersUpdate))
			w.must(w.ue.Deliver(w.ctx, nas.EventNotification, payload.EventNotification))
			w.equal("acknowledgements", []int{len(w.seen("SORAck")), len(w.seen("UPUAck"))}, []int{1, 1})
		}},
		story{name: "multiple payloads, of which one fails", play: func(w *world) {
			id := w.establish(ims)
			w.smf.SetPolicy(sim.SMFPolicy{})
			data := nas.ULNASTransport{PayloadContainerType: nas.CIoTUserData, Payload: []byte("data"), PDUSessionID: id, HasPDUSessionID: true}
			astray := data
			astray.PDUSessionID++
			location := nas.ULNASTransport{PayloadContainerType: nas.LocationServices, Payload: []byte("where")}
			message := get(nas.CombineUplinks([]nas.ULNASTransport{data, astray, location}))(w)
			w.equal("cause", ran.CauseOf(w.ue.Send(w.ctx, nas.Access3GPP, message.Encode())), nas.CausePayloadNotForwarded)
			w.equal("at the SMF", w.payloadsAt(w.smf.Server), [][]byte{data.Payload})
			w.equal("at the LMF", w.payloadsAt(w.LMFs[0].Server), [][]byte{location.Payload})
		}},
		story{name: "a PRU's subscription", configure: func(c *routerconfig.Config) { c.Policy.CheckPRUSubscription = true }, play: func(w *world) {
			subscription := nf.Subscription{Slices: []nf.SubscribedSlice{{SNSSAI: slice1, Default: true, DNNs: []nas.DNN{"ims"}}}}
			for _, pru := range []nf.PRUType{"", "NON_PRU", nf.StationaryPRU, nf.NonStationaryPRU} {
				w.must(w.UDMs[0].Provision(w.ctx, w.ue.ID(), sim.Subscriber{Subscription: subscription, PRU: pru}))
				message := nas.ULNASTransport{PayloadContainerType: nas.LocationServices, Payload: []byte("from " + pru), PRU: true}
				_ = w.ue.Send(w.ctx, nas.Access3GPP, message.Encode()) // what the LMF has got tells which were dropped
			}
			w.equal("at the LMF", w.payloadsAt(w.LMFs[0].Server), [][]byte{[]byte("from STATIONARY_PRU"), []byte("from NON_STATIONARY_PRU")})
		}},
		story{name: "a positioning reference unit", play: func(w *world) {
			message := nas.ULNASTransport{PayloadContainerType: nas.LocationServices, Payload: payload.Opaque, PRU: true}
			w.must(w.ue.Send(w.ctx, nas.Access3GPP, message.Encode()))
			w.equal("the LMF hears of the PRU", strings.Contains(string(w.last("N1MessageNotify").Request.Body), `"pruInd":"STATIONARY_PRU"`), true)
		}},
	)
}

func TestControlPlaneData(t *testing.T) {
	playAll(t,
		story{name: "no further data", play: func(w *world) {
			id := w.establish(ims)
			w.smf.SetPolicy(sim.SMFPolicy{})
			w.await(isReleaseConnection, func() error { return w.ue.SendData(w.ctx, id, []byte("last"), nas.DDXNoFurtherData) })
			w.equal("at the SMF", w.payloadsAt(w.smf.Server), [][]byte{[]byte("last")})
		}},
		story{name: "a single downlink", play: func(w *world) {
			id := w.establish(ims)
			w.await(isReleaseConnection, func() error { return w.ue.SendData(w.ctx, id, []byte("echo"), nas.DDXSingleDownlink) })
			w.equal("before the release", string(w.received(0, ran.IsPayload(nas.CIoTUserData))[0].Payload), "echo")
		}},
		story{name: "in service requests from idle", play: func(w *world) {
			id := w.establish(ims)
			w.smf.SetPolicy(sim.SMFPolicy{})
			ack := payload.SMS{Kind: payload.SMSAck}.Encode(false)
			for _, request := range []nas.ControlPlaneServiceRequest{
				{SmallData: nas.SmallData{Type: nas.CIoTUserData, Data: []byte("small"), PDUSessionID: id}},
				{PayloadContainerType: nas.CIoTUserData, Payload: []byte("large"), PDUSessionID: id, HasPDUSessionID: true},
				{SmallData: nas.SmallData{Type: nas.SMS, Data: ack}},
				{SmallData: nas.SmallData{Type: nas.LocationServices, Data: []byte("where")}},
			} {
				w.must(w.ue.GoIdle(w.ctx))
				w.must(w.ue.Send(w.ctx, nas.Access3GPP, request.Encode()))
			}
			w.equal("at the SMF", w.payloadsAt(w.smf.Server), [][]byte{[]byte("small"), []byte("large")})
			w.equal("at the SMSF", w.payloadsAt(w.SMSFs[0].Server), [][]byte{ack})
			w.equal("at the LMF", w.payloadsAt(w.LMFs[0].Server), [][]byte{[]byte("where")})
		}},
	)
}

func TestDrones(t *testing.T) {
	flight := ran.Request{DNN: "drones", AsUAV: true}
	playAll(t,
		story{name: "authorized, challenged again and revoked", play: func(w *world) {
			uas, gpsi := w.UASNFs[0], w.ue.MMContext().GPSI
			w.must(w.ue.AuthenticateUAV(w.ctx))
			w.await(ran.IsVerdict, func() error { return uas.Reauthenticate(w.ctx, gpsi) })
			w.equal("state", uas.State(gpsi), sim.UAVAuthorized)
			w.await(ran.IsVerdict, func() error { return uas.Revoke(w.ctx, gpsi) })
			w.equal("cause", ran.CauseOf(second(w.ue.Establish(w.ctx, flight))), nas.CauseUASServicesNotAllowed)
		}},
		story{name: "refused at registration", play: func(w *world) {
			w.ue.Behave(ran.Behaviour{FailsChallenges: true})
			w.equal("not authorized", errors.Is(w.ue.AuthenticateUAV(w.ctx), ran.ErrNotAuthorized), true)
			w.equal("cause", ran.CauseOf(second(w.ue.Establish(w.ctx, flight))), nas.CauseUASServicesNotAllowed)
		}},
		story{name: "authenticated in a session", play: func(w *world) {
			w.equal("state", w.smContext(w.establish(flight)).State, sim.Active)
			w.equal("challenges", len(w.received(2, ran.IsSM(nas.SMServiceLevelAuthenticationCommand))), 2)
		}},
		story{name: "refused in a session", play: func(w *world) {
			w.ue.Behave(ran.Behaviour{FailsChallenges: true})
			w.equal("5GSM cause", failure[*ran.RejectedError](w, second(w.ue.Establish(w.ctx, flight))).Cause, payload.AuthenticationFailed)
			w.hasSessions()
		}},
	)
}
