package e2e

import (
	"net/http"
	"strings"
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func TestEstablishment(t *testing.T) {
	rejected := func(policy sim.SMFPolicy) func(*world) {
		return func(w *world) {
			w.smf.SetPolicy(policy)
			w.equal("5GSM cause", failure[*ran.RejectedError](w, second(w.ue.Establish(w.ctx, ims))).Cause, policy.Reject)
			w.hasSessions()
			w.smf.SetPolicy(sim.SMFPolicy{})
			w.equal("the ID, which is free again", w.establish(ims), nas.PDUSessionID(1))
		}
	}
	playAll(t,
		story{name: "with the UDM's defaults", play: func(w *world) {
			c := w.smContext(w.establish(ran.Request{}))
			w.equal("slice, DNN and user plane", []any{c.SNSSAI.String(), c.DNN, c.UserPlane}, []any{"1", nas.DNN("internet"), nf.Activated})
		}},
		story{name: "the accept overtakes the 201", play: func(w *world) {
			w.smf.SetPolicy(sim.SMFPolicy{AcceptFirst: true, CounterReferences: true})
			w.equal("user plane", w.smContext(w.establish(ims)).UserPlane, nf.Activated)
		}},
		story{name: "the SMF rejects in its answer", play: rejected(sim.SMFPolicy{Reject: payload.UnknownDNN})},
		story{name: "the SMF rejects after its 201", play: rejected(sim.SMFPolicy{Reject: payload.InsufficientResources, RejectLate: true})},
		story{name: "the next SMF takes over from one that is away", play: func(w *world) {
			first := w.SMFOf(w.ue.ID(), w.establish(ran.Request{}))
			reopen := get(first.ClosePort(w.ctx))(w)
			w.equal("the same SMF", w.SMFOf(w.ue.ID(), w.establish(ran.Request{})) == first, false)
			w.must(reopen())
		}},
		story{name: "an ID is used again", play: func(w *world) {
			id := w.establish(ims)
			w.establish(ran.Request{ID: id, SNSSAI: videoSlice})
			w.equal("the RAN's releases", len(w.received(1, func(d *ran.Downlink) bool { return d.N2 == nf.N2ReleaseCommand })), 1)
			w.equal("contexts at the old SMF", len(w.smf.Contexts()), 0)
			w.hasSessions(id)
		}},
		story{name: "an emergency UE has only a PEI", play: func(w *world) {
			mm := uectx.MMContext{Identity: nf.Identity{PEI: "imeisv-4370816125816151"}, Flags: uectx.EmergencyRegistered}
			mm.Accesses[nas.Access3GPP].CM = uectx.Connected
			w.ue = get(w.Node.Register(w.ctx, mm))(w)
			w.equal("cause of an ordinary request", ran.CauseOf(second(w.ue.Establish(w.ctx, ims))), nas.CausePayloadNotForwarded)
			id := w.establish(ran.Request{Type: nas.InitialEmergencyRequest})
			w.equal("emergency", w.smContext(id).Emergency, true)
			w.must(w.ue.Release(w.ctx, id))
		}},
		story{name: "a change at the UDM counts at once", play: func(w *world) {
			w.establish(ims)
			only := nf.SubscribedSlice{SNSSAI: slice1, Default: true, DNNs: []nas.DNN{"internet"}}
			w.must(w.UDMs[0].Provision(w.ctx, w.ue.ID(), sim.Subscriber{Subscription: nf.Subscription{Slices: []nf.SubscribedSlice{only}}}))
			w.equal("cause", ran.CauseOf(second(w.ue.Establish(w.ctx, ims))), nas.CauseDNNNotSupportedOrSubscribed)
		}},
		story{name: "the UDM's smfList narrows the selection", play: func(w *world) {
			only := func(instanceID string) {
				slice := nf.SubscribedSlice{SNSSAI: slice1, Default: true, DNNs: []nas.DNN{"internet"}, SMFs: []nf.SubscribedSMF{{DNN: "internet", InstanceID: instanceID}}}
				w.must(w.UDMs[0].Provision(w.ctx, w.ue.ID(), sim.Subscriber{Subscription: nf.Subscription{Slices: []nf.SubscribedSlice{slice}}}))
			}
			for _, smf := range w.SMFs {
				only(smf.InstanceID())
				w.equal("SMF", w.SMFOf(w.ue.ID(), w.establish(ran.Request{})).ID(), smf.ID())
				w.eventuallyEqual("subscriptions to changes", func() (any, any) { return len(w.UDMs[0].Resources()), 1 })
			}
			only("00000000-0000-4000-8000-000000000099")
			w.equal("cause", ran.CauseOf(second(w.ue.Establish(w.ctx, ran.Request{}))), nas.CausePayloadNotForwarded)
		}},
		story{name: "the UDM names the SMF of a session from elsewhere", play: func(w *world) {
			stored := nf.StoredSMF{SMF: w.SMFs[1].InstanceID(), Session: 7, DNN: "internet", SNSSAI: slice1, PLMN: w.Config.Policy.PLMN}
			slice := nf.SubscribedSlice{SNSSAI: slice1, Default: true}
			subscriber := sim.Subscriber{Subscription: nf.Subscription{Slices: []nf.SubscribedSlice{slice}}, StoredSMFs: []nf.StoredSMF{stored}}
			w.must(w.UDMs[0].Provision(w.ctx, w.ue.ID(), subscriber))
			w.equal("SMF", w.SMFOf(w.ue.ID(), w.establish(ran.Request{ID: 7, Type: nas.ExistingPDUSession})).ID(), "smf-b")
		}},
		story{name: "the PCF replaces a DNN until it ends the association", play: func(w *world) {
			pcf, legacy := w.PCFs[0], ran.Request{DNN: "legacy"}
			w.establish(ims)
			w.must(pcf.ReplaceDNNs(w.ctx, sim.DNNReplacement{SMFSelectionTrigger: nf.SMFSelectionTrigger{UnsupportedDNN: true}, With: "ims"}))
			w.equal("DNN", w.smContext(w.establish(legacy)).DNN, nas.DNN("ims"))
			w.must(pcf.Terminate(w.ctx, w.ue.ID()))
			w.eventuallyEqual("no association", func() (any, any) { return len(pcf.Resources()), 0 })
		}},
	)
}

func TestModification(t *testing.T) {
	relocated := func(indication nf.Reallocation, sameSMF bool) func(*world) {
		return func(w *world) {
			old := w.establish(ran.Request{SSCMode: 3})
			smf := w.SMFOf(w.ue.ID(), old)
			accept := w.await(ran.IsSM(nas.SMEstablishmentAccept), func() error { return second(smf.Relocate(w.ctx, w.ue.ID(), old, indication)) })
			w.equal("the same SMF", w.SMFOf(w.ue.ID(), accept.Session) == smf, sameSMF)
			w.equal("old session", w.smContext(accept.Session).OldSession, old)
			w.must(w.ue.Release(w.ctx, old))
			w.hasSessions(accept.Session)
		}
	}
	playAll(t,
		story{name: "by each side", play: func(w *world) {
			id := w.establish(ims)
			w.must(w.ue.Modify(w.ctx, id))
			w.await(ran.IsSM(nas.SMModificationCommand), func() error { return second(w.smf.Modify(w.ctx, w.ue.ID(), id)) })
			w.equal("modifications", w.smContext(id).Modifications, 2)
		}},
		story{name: "a reject leaves the session", play: func(w *world) {
			id := w.establish(ims)
			w.smf.SetPolicy(sim.SMFPolicy{Reject: payload.InsufficientResources})
			w.equal("5GSM cause", failure[*ran.RejectedError](w, w.ue.Modify(w.ctx, id)).Cause, payload.InsufficientResources)
			w.hasSessions(id)
		}},
		story{name: "cause 39, and the SMF is reused", play: relocated(nf.ReuseSMF, true)},
		story{name: "cause 39, and the SMF is reallocated", play: relocated(nf.ReallocateSMF, false)},
	)
}

func TestRelease(t *testing.T) {
	byUE := func(b ran.Behaviour) func(*world) {
		return func(w *world) {
			w.ue.Behave(b)
			w.must(w.ue.Release(w.ctx, w.establish(ims)))
			w.hasSessions()
		}
	}
	// gone checks that the router has released the video session, and for which cause.
	gone := func(cause nf.ReleaseCause, end func(*world, nas.PDUSessionID)) func(*world) {
		return func(w *world) {
			end(w, w.establish(video))
			w.eventuallyEqual("no SM context", func() (any, any) { return len(w.SMFs[1].Contexts()), 0 })
			w.equal("the cause is given", strings.Contains(string(w.last("ReleaseSMContext").Request.Body), string(cause)), true)
		}
	}
	playAll(t,
		story{name: "the RAN confirms first", play: byUE(ran.Behaviour{})},
		story{name: "the UE confirms first", play: byUE(ran.Behaviour{ConfirmsBeforeRAN: true})},
		story{name: "by the SMF with cause 39", play: func(w *world) {
			old := w.establish(ims)
			accept := w.await(ran.IsSM(nas.SMEstablishmentAccept), func() error {
				return second(w.smf.Release(w.ctx, w.ue.ID(), old, payload.ReactivationRequested))
			})
			w.hasSessions(accept.Session)
			w.equal("DNN", w.smContext(accept.Session).DNN, ims.DNN)
		}},
		story{name: "by the SMF without a word to the UE", play: func(w *world) {
			id := w.establish(ims)
			w.must(w.smf.Drop(w.ctx, w.ue.ID(), id))
			w.hasSessions()
		}},
		story{name: "the SMF has restarted", play: func(w *world) {
			id := w.establish(ims)
			get(w.smf.ClosePort(w.ctx))(w)
			w.must(w.smf.Restart())
			w.equal("cause", ran.CauseOf(w.ue.Modify(w.ctx, id)), nas.CausePayloadNotForwarded)
			w.hasSessions()
		}},
		story{name: "the UE no longer has it", play: gone(nf.ReleaseStatusMismatch, func(w *world, id nas.PDUSessionID) {
			kept := w.establish(ims)
			w.ue.Forget(id)
			w.must(w.ue.Sync(w.ctx))
			w.hasSessions(kept)
		})},
		story{name: "its slice is no longer allowed", play: gone(nf.ReleaseSliceNotAvailable, func(w *world, _ nas.PDUSessionID) {
			kept := w.establish(ims)
			w.change(func(f *uectx.MMContext) {
				f.Accesses[nas.Access3GPP].AllowedNSSAI = []uectx.AllowedSlice{{SNSSAI: slice1}}
			})
			w.hasSessions(kept)
		})},
		story{name: "the UE registers anew", play: gone(nf.ReleaseUnspecified, func(w *world, _ nas.PDUSessionID) {
			w.must(w.ue.Register(w.ctx))
			w.hasSessions()
		})},
		story{name: "by an operator", play: gone(nf.ReleaseUnspecified, func(w *world, id nas.PDUSessionID) {
			get(w.Client.Admin.ReleaseSession(w.ctx, &pb.ReleaseSessionRequest{UeId: string(w.ue.ID()), PduSessionId: uint32(id)}))(w)
			w.hasSessions()
		})},
		story{name: "an SMF that refuses is asked again", play: gone(nf.ReleaseUnspecified, func(w *world, _ nas.PDUSessionID) {
			w.SMFs[1].SetFault(sim.Fault{Status: http.StatusServiceUnavailable, Count: 1})
			w.must(w.ue.Deregister(w.ctx))
		})},
	)
}

func TestForgottenUEsLeaveNothing(t *testing.T) {
	leavesNothing := func(end func(*world)) func(*world) {
		return func(w *world) {
			w.establish(ims)
			w.establish(video)
			held := func() (kinds []string) {
				for _, server := range w.All {
					for _, resource := range server.Resources() {
						kinds = append(kinds, resource.Kind)
					}
				}
				return kinds
			}
			w.eventuallyEqual("a context at each NF", func() (any, any) {
				return held(), []string{"sm_context", "sm_context", "sms_context", "sdm_subscription", "am_policy"}
			})
			end(w)
			w.eventuallyEqual("nothing at any NF", func() (any, any) { return held(), []string(nil) })
		}
	}
	playAll(t,
		story{name: "deregistration", play: leavesNothing(func(w *world) { w.must(w.ue.Deregister(w.ctx)) })},
		story{name: "a node's reset", play: leavesNothing(func(w *world) {
			get(w.Register(w.ctx, 2))(w)
			w.equal("deleted UEs", get(w.Node.Reset(w.ctx))(w), 2)
		})},
		story{name: "a reset spares a UE that has moved", play: func(w *world) {
			id := w.establish(ims)
			get(w.Client.UpdateUE(w.ctx, &pb.UpdateUERequest{UeId: string(w.ue.ID()), Ue: &pb.UE{Node: "other"}, UpdateMask: mask("node")}))(w)
			w.equal("deleted UEs", get(w.Node.Reset(w.ctx))(w), 0)
			w.hasSessions(id)
		}},
	)
}
