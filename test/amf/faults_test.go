package amf

import (
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// restart kills the AMF, starts it again, and has the UEs camp on a new gNB.
func (w *world) restart(ues ...*ngran.UE) {
	w.amf.kill()
	w.amf.start()
	w.campAt(w.amf, ues...)
}

func (w *world) campAt(node *program, ues ...*ngran.UE) {
	w.gnb = w.connect(node, 1)
	for _, ue := range ues {
		ue.Camp(w.gnb)
	}
}

// The UEs check that no downlink COUNT comes twice, and that they can follow each jump.
func TestKills(t *testing.T) {
	t.Parallel()
	playOnRedis(t,
		story{name: "UEs go on without a challenge", with: object{"ngap.storage_key": "a key of the lab's own"}, play: func(w *world) {
			connected, idle := w.withSession(), w.idle()
			w.restart(connected, idle)
			w.isIdle(connected)
			w.resumes(connected)
			w.isPaged(idle)
		}},
		story{name: "again and again, in the midst of downlinks", play: func(w *world) {
			ue := w.withSession()
			for round := range 6 {
				for range 7 * round {
					w.must(ue.Modify(w.ctx, 1))
				}
				get(w.SMFs[0].Modify(w.ctx, id(ue), 1))(w)
				w.restart(ue)
				w.resumes(ue)
			}
		}},
		story{name: "as soon as the REGISTRATION ACCEPT has left", play: func(w *world) {
			ue := w.newUE(ngran.UEConfig{})
			running := w.amf.running
			ue.Behave(ngran.Behaviour{Ignores: func(e ngran.Event) bool {
				if ngran.Is[*nas.RegistrationAccept](e) {
					running.Kill()
				}
				return false
			}})
			_ = ue.Register(w.ctx, nas.InitialRegistration) // its REGISTRATION COMPLETE goes nowhere
			w.amf.start()
			w.campAt(w.amf, ue)
			w.must(ue.Establish(w.ctx, ngran.SessionRequest{}))
			w.equal("the challenges", ue.State().Challenges, 1)
		}},
		story{name: "no uplink is accepted twice", play: func(w *world) {
			ue := w.idle()
			w.must(ue.RequestService(w.ctx, 1))
			request := ue.LastPDU()
			w.restart(ue)
			other := w.newUE(ngran.UEConfig{})
			expect[*nas.ServiceReject](w, other, func() error { return other.SendPDU(request) })
			w.resumes(ue)
		}},
	)
}

func TestWithoutRedisAKillLosesTheUEs(t *testing.T) {
	t.Parallel()
	w := newWorld(t, nil, nil)
	w.serve()
	ue := w.withSession()
	w.restart(ue)
	w.rejected(ue.RequestService(w.ctx, 1), nas.TypeServiceReject, nas.CauseIdentityNotDerived)
	w.registerAgain(ue)
}

func TestARedisThatMayHaveLostWritesLeadsToANewKey(t *testing.T) {
	t.Parallel()
	redis := redistest.New(t, redistest.Config{})
	w := newWorld(t, object{"url": redis.Options().URL}, nil)
	w.serve()
	ue := w.idle()
	w.must(redis.Masters(w.ctx)[0].Do(w.ctx, "SAVE").Err())
	w.resumes(ue)
	w.amf.kill()
	w.must(redis.Restart(w.ctx)) // from the snapshot
	w.amf.start()
	w.campAt(w.amf, ue)
	if ue.RequestService(w.ctx, 1) != nil {
		w.registerAgain(ue)
	}
	w.equal("the challenges", ue.State().Challenges, 2)
}

func TestUEsCanLeaveAFullRedis(t *testing.T) {
	t.Parallel()
	redis := redistest.New(t, redistest.Config{})
	w := newWorld(t, object{"url": redis.Options().URL}, nil)
	w.serve()
	leaving, deleted := w.idle(), w.withSession()
	w.must(redis.SetMaxMemory(w.ctx, 1))
	w.restart(leaving, deleted)
	if w.newUE(ngran.UEConfig{}).Register(w.ctx, nas.InitialRegistration) == nil {
		t.Error("a new UE has registered")
	}
	w.resumes(leaving)
	w.must(leaving.Deregister(w.ctx, false))
	w.run("ue", "delete", "--supi", deleted.SUPI())
	for _, kind := range []string{":ue:", ":mm:", ":mm-tmsi"} {
		w.becomes("the keys with "+kind, func() any { return len(get(redis.KeysWith(w.ctx, kind))(w)) }, 0)
	}
}

// twoNodes starts a router, and two nodes in front of it.
func twoNodes(t *testing.T, redis object, routerHasRedis bool) (w *world, router, a, b *program) {
	t.Parallel()
	w = newWorld(t, redis, nil)
	if !routerHasRedis {
		delete(w.settings, "redis")
	}
	router = w.newProgram("router", "serve", "--router-only")
	w.set("redis", redis)
	a, b = w.newProgram("a", "node", "--addr", w.grpc), w.newProgram("b", "node", "--addr", w.grpc)
	w.amf, w.gnb = a, w.connect(a, 1)
	return w, router, a, b
}

func TestTwoNodes(t *testing.T) {
	t.Parallel()
	server := redistest.Plain(t)
	redis := func() object { return object{"url": server.URL, "prefix": redistest.Fresh(server).Prefix} }
	t.Run("the newest connection wins", func(t *testing.T) {
		w, _, a, b := twoNodes(t, redis(), true)
		ue := w.withSession()
		for _, node := range []*program{b, a, b} {
			old := w.gnb
			w.campAt(node, ue)
			w.resumes(ue)
			old.Close() // which must not make the UE idle
			w.must(ue.Modify(w.ctx, 1))
			w.isActive(ue)
		}
	})
	t.Run("a node is gone for good", func(t *testing.T) {
		w, _, a, b := twoNodes(t, redis(), true)
		returning, paged, silent := w.withSession(), w.idle(), w.withSession()
		a.kill()
		w.campAt(b, returning, paged, silent)
		w.resumes(returning)
		w.isIdle(silent) // once the node's lease has run out
		w.isPaged(paged)
		w.isPaged(silent)
	})
	t.Run("every process is killed", func(t *testing.T) {
		w, router, a, b := twoNodes(t, redis(), true)
		ue := w.withSession()
		for _, p := range w.programs {
			p.kill()
		}
		router.start()
		b.start()
		w.campAt(b, ue)
		w.resumes(ue)
		a.start()
		w.must(ue.Modify(w.ctx, 1))
	})
	t.Run("a UE goes idle while the router is away", func(t *testing.T) {
		w, router, a, _ := twoNodes(t, redis(), true)
		ue := w.withSession()
		router.kill()
		w.gnb.Close()
		w.becomes("a request to have failed", func() any { return a.metric("amf_router_node_incidents_total", "router_failed") > 0 }, true)
		router.start()
		w.isIdle(ue)
		w.campAt(a, ue)
		w.isPaged(ue)
	})
	t.Run("a node is killed before the router has heard that a UE is idle", func(t *testing.T) {
		w, router, a, _ := twoNodes(t, redis(), true)
		ue := w.withSession()
		router.kill()
		w.gnb.Close()
		w.becomes("the node to have noticed", func() any { return hasAll(a.log(), "gNB disconnected") }, true)
		a.kill()
		router.start()
		a.start()
		w.isIdle(ue)
	})
	t.Run("no accept is given for a session that the router has not stored", func(t *testing.T) {
		w, router, _, _ := twoNodes(t, redis(), true)
		ue := w.withSession()
		w.SMFs[0].SetPolicy(sim.SMFPolicy{AcceptFirst: true})
		w.SMFs[0].SetFault(sim.Fault{AnswerDelay: time.Hour, Count: 1, Operation: "CreateSMContext"})
		w.must(ue.Send(new(payload.Establishment(2, ""))))
		w.becomes("the accepts", func() any { return len(w.seen("N1N2MessageTransfer")) }, 2)
		router.kill()
		router.start()
		w.becomes("the senders that were told", func() any { return len(w.seen("N1N2TransferFailureNotification")) > 0 }, true)
		w.equal("the sessions", ue.State().Sessions, nas.SessionsOf(1))
		w.must(ue.Establish(w.ctx, ngran.SessionRequest{ID: 2}))
	})
	t.Run("a UE that the router has lost is put again", func(t *testing.T) {
		w, router, a, _ := twoNodes(t, redis(), false)
		connected, idle := w.register(ngran.UEConfig{}), w.register(ngran.UEConfig{})
		w.must(idle.GoIdle(w.ctx))
		router.kill()
		router.start()
		w.must(a.running.Await(w.ctx, process.Answers("http://"+a.metrics+"/readyz")))
		for _, ue := range []*ngran.UE{connected, idle} {
			w.must(ue.Establish(w.ctx, ngran.SessionRequest{}))
			w.equal("the challenges", ue.State().Challenges, 1)
		}
	})
}
