package e2e

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

func TestOverloadedSMFs(t *testing.T) {
	congested := sim.Fault{Operation: "CreateSMContext", Status: http.StatusServiceUnavailable, Cause: "NF_CONGESTION"}
	playAll(t,
		story{name: "the next SMF takes over", play: func(w *world) {
			first := w.SMFOf(w.ue.ID(), w.establish(ran.Request{}))
			first.SetFault(congested)
			w.equal("the same SMF", w.SMFOf(w.ue.ID(), w.establish(ran.Request{})) == first, false)
		}},
		story{name: "without one the UE backs off, unless it has priority", play: func(w *world) {
			cause := func(r ran.Request) nas.Cause { return ran.CauseOf(second(w.ue.Establish(w.ctx, r))) }
			w.smf.SetFault(sim.Fault{Operation: "CreateSMContext", Status: http.StatusTooManyRequests})
			w.equal("cause", cause(ims), nas.CauseCongestion)
			w.equal("cause in an emergency", cause(ran.Request{Type: nas.InitialEmergencyRequest}), nas.CausePayloadNotForwarded)
			w.change(func(c *uectx.MMContext) { c.Flags |= uectx.HighPriority })
			w.equal("cause with high priority", cause(ims), nas.CausePayloadNotForwarded)
		}},
		story{name: "one is congested, and the other away", play: func(w *world) {
			first := w.SMFOf(w.ue.ID(), w.establish(ran.Request{}))
			for _, smf := range w.SMFs {
				if smf.SetFault(congested); smf != first {
					smf.Kill()
				}
			}
			w.equal("cause", ran.CauseOf(second(w.ue.Establish(w.ctx, ran.Request{}))), nas.CauseCongestion)
		}},
	)
}

// A front is middleware that stands before every NF, as a proxy does.
type front struct {
	serve atomic.Pointer[func(http.ResponseWriter, *http.Request, http.Handler)]
}

// at has serve take the requests to one SMF whose path has that end.
func (f *front) at(smf *sim.SMF, end string, serve func(http.ResponseWriter, *http.Request, http.Handler)) {
	f.serve.Store(new(func(w http.ResponseWriter, r *http.Request, nf http.Handler) {
		if strings.HasSuffix(smf.URL(), r.Host) && strings.HasSuffix(r.URL.Path, end) {
			serve(w, r, nf)
		} else {
			nf.ServeHTTP(w, r)
		}
	}))
}

func (f *front) wrap(nf http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if serve := f.serve.Load(); serve != nil {
			(*serve)(w, r, nf)
		} else {
			nf.ServeHTTP(w, r)
		}
	})
}

func TestWhatStandsBeforeAnSMF(t *testing.T) {
	for name, play := range map[string]func(*world, *front){
		"a redirected session is counted where it is": func(w *world, f *front) {
			f.at(w.smf, "/sm-contexts", func(rw http.ResponseWriter, r *http.Request, _ http.Handler) {
				http.Redirect(rw, r, w.SMFs[1].URL()+r.URL.Path, http.StatusTemporaryRedirect)
			})
			w.establish(ims)
			w.equal("SMF", w.sessionsOf(w.ue.ID())[0].Smf, "smf-b")
		},
		"a context that has moved for good is called there": func(w *world, f *front) {
			for _, smf := range w.SMFs {
				smf.SetPolicy(sim.SMFPolicy{CounterReferences: true})
			}
			// The context is made at the second SMF, under the first one's name.
			var redirects atomic.Int32
			f.serve.Store(new(func(rw http.ResponseWriter, r *http.Request, nf http.Handler) {
				switch {
				case strings.HasSuffix(r.URL.Path, "/sm-contexts"):
					rewriteLocation(rw, r, nf, w.SMFs[1].URL(), w.smf.URL())
				case strings.HasSuffix(w.smf.URL(), r.Host):
					if r.Header.Get("Content-Type") != "application/json" { // else a probe
						redirects.Add(1)
					}
					http.Redirect(rw, r, w.SMFs[1].URL()+r.URL.Path, http.StatusPermanentRedirect)
				default:
					nf.ServeHTTP(rw, r)
				}
			}))
			id := w.establish(video)
			w.must(w.ue.Modify(w.ctx, id))
			w.equal("redirects", redirects.Load(), int32(1))
			w.equal("reference", w.sessionsOf(w.ue.ID())[0].SmContext, string(w.smContext(id).Reference))
		},
		"a proxy's 404 ends no session": func(w *world, f *front) {
			id := w.establish(ims)
			f.at(w.smf, "/modify", func(rw http.ResponseWriter, r *http.Request, _ http.Handler) { http.NotFound(rw, r) })
			w.equal("cause", ran.CauseOf(w.ue.Modify(w.ctx, id)), nas.CausePayloadNotForwarded)
			w.equal("sessions", len(w.sessionsOf(w.ue.ID())), 1)
		},
		"a Location that leads elsewhere leaves no context": func(w *world, f *front) {
			w.smf.SetPolicy(sim.SMFPolicy{AcceptDelay: 1 << 40})
			f.at(w.smf, "/sm-contexts", func(rw http.ResponseWriter, r *http.Request, nf http.Handler) {
				rewriteLocation(rw, r, nf, w.smf.URL(), "http://smf.invalid")
			})
			w.equal("cause", ran.CauseOf(second(w.ue.Establish(w.ctx, ims))), nas.CausePayloadNotForwarded)
			w.equal("contexts", len(w.smf.Contexts()), 0)
		},
	} {
		f := new(front)
		story{name: name, play: func(w *world) { play(w, f) }}.run(t, lab.Options{Wrap: f.wrap})
	}
}

func rewriteLocation(w http.ResponseWriter, r *http.Request, nf http.Handler, from, to string) {
	answer := httptest.NewRecorder()
	nf.ServeHTTP(answer, r)
	w.Header().Set("Location", strings.Replace(answer.Header().Get("Location"), from, to, 1))
	w.WriteHeader(answer.Code)
	_, _ = io.Copy(w, answer.Body) // the router reads what has come
}
