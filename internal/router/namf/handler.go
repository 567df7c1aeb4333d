// Package namf serves what other network functions call: the NAS transport part
// of Namf_Communication (TS 29.518), and the callbacks whose URIs the router
// hands out.
//
// A request is checked in full before the relay hears of it, and every text in
// it is bounded. A refusal is a ProblemDetails that names the field at fault.
package namf

import (
	"context"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/callback"
	"github.com/amf-router/amf-router/internal/sbi/lenient"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

// Relay carries out what NFs ask for. It fails with the errors of package relay.
type Relay interface {
	Transfer(ctx context.Context, t *nf.Transfer) (nf.TransferAnswer, error)
	Subscribe(ctx context.Context, ue nf.UEID, s nf.N1N2Subscription) (id string, err error)
	Unsubscribe(ctx context.Context, ue nf.UEID, id string) error

	SMContextStatus(ctx context.Context, status nf.SMContextStatus) error
	UAVNotification(ctx context.Context, n nf.UAVNotification) error
	SubscriptionChanged(ctx context.Context, ue nf.UEID) error
	AMPolicyUpdated(ctx context.Context, ue nf.UEID, trigger nf.SMFSelectionTrigger) error
	AMPolicyTerminated(ctx context.Context, ue nf.UEID) error
	GavePlainCallback(ctx context.Context, ue nf.UEID, kind nf.Callback) (bool, error)
}

// Options configure a handler. Only Advertise is required.
type Options struct {
	// Advertise is the apiRoot under which NFs reach the router. If it has a
	// path, requests are served with and without it: some NFs ignore it, and
	// some proxies strip it.
	Advertise string
	// Classes names the N1 classes of SLPP and UPP-CMI.
	Classes nf.N1Classes
	// CheckCallback returns an error if a subscription's URI may not be called
	// as an NF of that type; [sbi.Client.Check] fits. Nil admits any HTTP URL.
	CheckCallback func(ctx context.Context, nfType, uri string) error
	// ReuseSMFByDefault reads an absent smfReallocationInd as false, in a cause #39 command.
	ReuseSMFByDefault bool
	// Lenient reads the addresses and identifiers of callers.
	Lenient *lenient.Reader
	// Authorize wraps the routes of Namf_Communication, Fallback included, and
	// no callback: free5GC sends no token on those.
	Authorize func(http.Handler) http.Handler
	// Signer checks the URIs of callbacks instead.
	Signer *callback.Signer
	// Fallback gets the requests of Namf_Communication that are not NAS
	// transport; see [NewFallback]. Without it they are refused.
	Fallback http.Handler
	// Routes are further handlers, by the pattern of an [http.ServeMux] below Advertise.
	Routes map[string]http.Handler
	// Observe is told of each answer, and of the reason if this package refused.
	// The operation is an operation's name, a pattern of Routes or "other", and
	// never a peer's text.
	Observe func(operation string, status int, err error)
}

// other is the operation of every request that the router does not serve.
const other = "other"

// maxUEIDLength leaves room for the longest NAI, in bytes.
const maxUEIDLength = 512

type handler struct {
	Options
	relay Relay
	root  model.AMFRoot
}

// An operation answers a request about a UE, or returns why it does not.
type operation func(w http.ResponseWriter, r *http.Request, ue nf.UEID) error

// NewHandler returns the handler of the SBI server.
func NewHandler(relay Relay, o Options) http.Handler {
	h := &handler{Options: o, relay: relay, root: model.NewAMFRoot(o.Advertise)}
	mux := http.NewServeMux()
	for _, route := range []struct {
		name, method, pattern string
		serve                 operation
		callback              nf.Callback // zero if it needs no signature
	}{
		{"N1N2MessageTransfer", http.MethodPost, model.TransferPath, h.transfer, 0},
		{"N1N2MessageSubscribe", http.MethodPost, model.SubscriptionsPath, h.subscribe, 0},
		{"N1N2MessageUnSubscribe", http.MethodDelete, model.SubscriptionPath, h.unsubscribe, 0},
		{"SMContextStatusNotify", http.MethodPost, model.SMContextStatusPath, h.smContextStatus, 0},
		{"UAVAuthNotify", http.MethodPost, model.UAVNotificationPath, h.uavNotification, nf.UAVCallback},
		{"SDMChangeNotify", http.MethodPost, model.SDMChangePath, h.sdmChange, nf.SDMCallback},
		{"AMPolicyUpdateNotify", http.MethodPost, model.AMPolicyPath + "/update", h.amPolicyUpdate, nf.AMPolicyCallback},
		{"AMPolicyTerminateNotify", http.MethodPost, model.AMPolicyPath + "/terminate", h.amPolicyTerminate, nf.AMPolicyCallback},
	} {
		next := h.forUE(route.method, route.serve)
		if strings.HasPrefix(route.pattern, model.NamfCommunication) {
			next = h.authorized(next)
		}
		if route.callback != 0 {
			next = h.forUE(route.method, h.admitted(route.callback, route.serve))
			mux.Handle(model.Signed(route.pattern), h.observed(route.name, next))
		}
		mux.Handle(route.pattern, h.observed(route.name, next))
	}
	for pattern, next := range o.Routes {
		mux.Handle(pattern, h.observed(pattern, next))
	}
	mux.Handle(model.NamfCommunication+"/", h.observed(other, h.authorized(http.HandlerFunc(h.otherOperation))))
	unknown := h.observed(other, http.HandlerFunc(notFound))
	mux.Handle("/", unknown)
	mux.Handle(model.NamfCommunication, unknown) // else the mux would redirect it
	return below(o.Advertise, mux, unknown)
}

// below strips advertise's path where a request has it. A path that is not
// clean goes to unknown, since the mux would answer it with a redirect.
func below(advertise string, mux, unknown http.Handler) http.Handler {
	var prefix string
	if root, err := url.Parse(advertise); err == nil {
		prefix = strings.TrimRight(root.Path, "/")
	}
	stripped, within := http.StripPrefix(prefix, mux), prefix+"/"
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch escaped := r.URL.EscapedPath(); {
		case escaped != path.Clean(escaped):
			unknown.ServeHTTP(w, r)
		case strings.HasPrefix(r.URL.Path, within):
			stripped.ServeHTTP(w, r)
		default:
			mux.ServeHTTP(w, r)
		}
	})
}

func (h *handler) forUE(method string, serve operation) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != method {
			w.Header().Set("Allow", method)
			refuse(w, sbi.NewProblem(http.StatusMethodNotAllowed, "", "this resource takes only "+method))
			return
		}
		ue := nf.UEID(h.Lenient.UEContextID(r.PathValue("ueContextId")))
		err := model.CheckLength("{ueContextId}", ue, maxUEIDLength)
		if err == nil {
			h.chooseContentType(r)
			err = serve(w, r, ue)
		}
		if err != nil {
			refuse(w, err)
		}
	})
}

// chooseContentType keeps the multipart one of two: OAI's SMF puts application/json before it.
func (h *handler) chooseContentType(r *http.Request) {
	if types := r.Header["Content-Type"]; len(types) == 2 && strings.HasPrefix(types[1], sbi.MediaMultipart) {
		h.Lenient.Tolerate(lenient.TwoContentTypes)
		r.Header["Content-Type"] = types[1:]
	}
}

// callback reads a URI that the sender of r wants to be called at.
func (h *handler) callback(r *http.Request, uri string) string {
	if r.TLS != nil {
		return h.Lenient.Callback(uri, "https")
	}
	return h.Lenient.Callback(uri, "http")
}

func (h *handler) authorized(next http.Handler) http.Handler {
	if h.Authorize == nil {
		return next
	}
	return h.Authorize(next)
}

// admitted serves a callback only at a URI that was handed out.
func (h *handler) admitted(kind nf.Callback, serve operation) operation {
	return func(w http.ResponseWriter, r *http.Request, ue nf.UEID) error {
		if err := h.Signer.Admit(r, kind, ue, h.relay.GavePlainCallback); err != nil {
			return err
		}
		return serve(w, r, ue)
	}
}

func (h *handler) observed(operation string, next http.Handler) http.Handler {
	if h.Observe == nil {
		return next
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		noted := &notingWriter{ResponseWriter: w, status: http.StatusOK}
		next.ServeHTTP(noted, r)
		h.Observe(operation, noted.status, noted.err)
	})
}

// A notingWriter keeps what [Options.Observe] is told.
type notingWriter struct {
	http.ResponseWriter
	status int
	err    error
}

func (w *notingWriter) WriteHeader(status int) {
	w.status = status
	w.ResponseWriter.WriteHeader(status)
}

// Unwrap serves [http.ResponseController].
func (w *notingWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// A message is the body of a request, kept whole for the fallback.
type message struct {
	sbi.Body
	raw []byte
}

// read decodes the JSON of a request's body.
func read(r *http.Request, into any) (message, error) {
	raw, problem := sbi.ReadAll(r, sbi.MaxRequestSize)
	if problem != nil {
		return message{}, problem
	}
	body, err := sbi.ParseBody(r.Header.Get("Content-Type"), raw)
	if err == nil {
		err = model.Decode(body.JSON, into)
	}
	if err != nil {
		return message{}, unreadable(err)
	}
	return message{body, raw}, nil
}
