package sim

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

// DefaultCapacity bounds the resources that an NF holds.
const DefaultCapacity = 1 << 20

// Options configure any NF. The zero value serves on a free loopback port.
type Options struct {
	// ID names the NF in exchanges. It defaults to its type, in lower case.
	ID string
	// InstanceID is its nfId. It defaults to a UUID that follows from ID.
	InstanceID string
	// Listen is the HOST:PORT to bind. Port 0 picks one, which a restart keeps.
	Listen string
	// URL is the apiRoot by which the router knows the NF. It defaults to the listener's.
	URL string
	// Routers is what [Server.SetRouters] takes, if it is known yet.
	Routers []string
	// Capacity defaults to [DefaultCapacity]. Beyond it the NF answers 503.
	Capacity int
	// ServerTLS secures the listener, and ClientTLS the calls to an https router.
	ServerTLS, ClientTLS *tls.Config
	// Observe sees every exchange: one that is served before its answer goes
	// out, and a call when it has ended. It is called from many goroutines.
	Observe func(Exchange)
	// Wrap puts middleware round the NF's handler.
	Wrap func(http.Handler) http.Handler
	// Controlled has the NF take an [Order] from whoever reaches its port.
	Controlled bool
	// Network gives the NF a dialect, and NFs to know. It defaults to one of its own.
	Network *Network
	// Slices are what an SMF serves, for the NRF and for a dialect. None is all.
	Slices []nf.SliceCoverage
}

// Resource is something that an NF holds for a UE.
type Resource struct {
	Kind    string           `json:"kind"`
	UE      nf.UEID          `json:"ue"` // at a UAS-NF, the GPSI
	Session nas.PDUSessionID `json:"session,omitempty"`
	State   string           `json:"state,omitempty"`
}

// state is the part of an NF that a restart loses.
type state interface {
	Resources() []Resource
	forget()
}

// Server is what all NFs have: a listener, faults, and a way to the router.
type Server struct {
	options    Options
	nfType     nf.Type
	state      state
	mux        *http.ServeMux
	operations []string // that the mux serves
	prefix     string   // the path of the apiRoot
	inbox      inbox
	faults     faults
	routers    routers

	busy       atomic.Int64 // requests being served, and their follow-ups
	anonymous  atomic.Bool
	instanceID atomic.Pointer[string]
	run        atomic.Pointer[run]
	restart    sync.Mutex
	kills      uint64 // under restart
}

// run is the time from a start to the next kill.
type run struct {
	ctx    context.Context
	end    context.CancelFunc
	server *sbi.Server
	client *sbi.Client
	served chan struct{} // closed once the port is free
}

type runKey struct{}

// mark gives each request the run whose connection it came on. Its handler may start
// after a restart, and must then not act: a real process would be dead.
func (l *run) mark(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), runKey{}, l)))
	})
}

func (s *Server) runOf(r *http.Request) *run {
	if l, marked := r.Context().Value(runKey{}).(*run); marked {
		return l
	}
	return s.run.Load()
}

// newServer binds the port, since the NF must know its URL; serve then opens it.
func newServer(t nf.Type, o Options, st state) (*Server, net.Listener, error) {
	o.ID = cmp.Or(o.ID, strings.ToLower(string(t)))
	o.InstanceID = cmp.Or(o.InstanceID, instanceID(o.ID))
	o.Capacity = cmp.Or(o.Capacity, DefaultCapacity)
	o.Network = cmp.Or(o.Network, new(Network))
	root, err := url.Parse(o.URL)
	if err != nil {
		return nil, nil, fmt.Errorf("%s %s: %w", t, o.ID, err)
	}
	s := &Server{options: o, nfType: t, state: st, mux: http.NewServeMux(), prefix: strings.TrimRight(root.Path, "/")}
	if err := s.routers.set(o.Routers); err != nil {
		return nil, nil, fmt.Errorf("%s %s: %w", t, o.ID, err)
	}
	listener, err := net.Listen("tcp", cmp.Or(o.Listen, "127.0.0.1:0"))
	if err != nil {
		return nil, nil, fmt.Errorf("%s %s: %w", t, o.ID, err)
	}
	scheme := "http://"
	if o.ServerTLS != nil {
		scheme = "https://"
	}
	s.options.Listen = listener.Addr().String()
	s.options.URL = cmp.Or(strings.TrimRight(o.URL, "/"), scheme+s.options.Listen)
	s.route("POST "+failurePath+"{ue}/{session}", "N1N2TransferFailureNotification", withJSON(s.transferFailed))
	s.route("/", unknownOperation, noSuchResource)
	s.instanceID.Store(&o.InstanceID)
	st.forget()
	return s, listener, nil
}

// instanceID returns a UUID of version 4, as TS 29.571 asks, that follows from id.
func instanceID(id string) string {
	return uuid.NewHash(sha256.New(), uuid.NameSpaceURL, []byte("amf-router-lab:"+id), 4).String()
}

func (s *Server) serve(listener net.Listener) error {
	options := sbi.Options{UserAgent: string(s.nfType), Guard: &s.routers, MaxInFlight: maxCalls}
	if config := s.options.ClientTLS; config != nil {
		options.TLS = config.Clone
	}
	client, err := sbi.NewClient(options)
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	handler := http.StripPrefix(s.prefix, s.mux)
	if wrap := s.dialect().wrap; wrap != nil {
		handler = wrap(s.nfType, handler)
	}
	if s.options.Wrap != nil {
		handler = s.options.Wrap(handler)
	}
	if s.options.Controlled {
		handler = s.withControl(handler)
	}
	l := &run{client: client, served: make(chan struct{})}
	l.server = sbi.NewServer(l.mark(handler), sbi.ServerOptions{TLS: s.options.ServerTLS})
	l.ctx, l.end = context.WithCancel(context.Background())
	s.run.Store(l)
	s.options.Network.join(s)
	go func() {
		defer close(l.served)
		defer l.end()
		_ = l.server.Serve(listener) // a listener that fails leaves a dead NF, which Alive shows
	}()
	return nil
}

// ID returns the NF's name.
func (s *Server) ID() string { return s.options.ID }

// InstanceID returns the NF's nfId.
func (s *Server) InstanceID() string { return *s.instanceID.Load() }

// SetAnonymous has the NF leave its nfId out of N1 messages and subscriptions, where that is optional.
func (s *Server) SetAnonymous(anonymous bool) { s.anonymous.Store(anonymous) }

func (s *Server) optionalID() string {
	if s.anonymous.Load() {
		return ""
	}
	return s.InstanceID()
}

// Type returns the kind of NF.
func (s *Server) Type() nf.Type { return s.nfType }

// URL returns the NF's apiRoot.
func (s *Server) URL() string { return s.options.URL }

// Resources lists what the NF holds, ordered by UE.
func (s *Server) Resources() []Resource { return s.state.Resources() }

// Alive reports whether the NF is listening.
func (s *Server) Alive() bool { return s.run.Load().ctx.Err() == nil }

// Busy reports whether a request, or a call that follows from one, is in progress.
func (s *Server) Busy() bool { return s.busy.Load() > 0 }

// Kill drops the listener and all connections, and cuts off the NF's own calls.
// It is also how an NF is closed.
func (s *Server) Kill() {
	s.restart.Lock()
	defer s.restart.Unlock()
	s.kill()
}

// KillFor kills an NF that is alive, and restarts it after a while, unless it
// has been killed or restarted in the meantime.
func (s *Server) KillFor(d time.Duration) {
	s.restart.Lock()
	defer s.restart.Unlock()
	if !s.Alive() {
		return
	}
	s.kill()
	kills := s.kills
	time.AfterFunc(d, func() {
		s.restart.Lock()
		defer s.restart.Unlock()
		if s.kills == kills {
			_ = s.startEmpty() // a port that has been taken leaves a dead NF, which Alive shows
		}
	})
}

func (s *Server) kill() {
	s.kills++
	l := s.run.Load()
	_ = l.server.Close() // it can only fail to close the listener twice
	l.end()
	l.client.Close()
	<-l.served
}

// Restart kills the NF if it is alive, and starts it on the same port without
// its resources, messages and fault. What it was configured with stays.
func (s *Server) Restart() error {
	s.restart.Lock()
	defer s.restart.Unlock()
	s.kill()
	return s.startEmpty()
}

// ClosePort closes the NF's port until the call of reopen, and loses nothing. Callers
// are sent away with a GOAWAY, so they know that later requests did not arrive.
func (s *Server) ClosePort(ctx context.Context) (reopen func() error, err error) {
	s.restart.Lock()
	defer s.restart.Unlock()
	err = s.run.Load().server.Shutdown(ctx)
	s.kill()
	return func() error {
		s.restart.Lock()
		defer s.restart.Unlock()
		return s.listenAgain()
	}, err
}

func (s *Server) startEmpty() error {
	s.state.forget()
	if s.nfType == nf.SMF && s.dialect().newInstanceIDs {
		id := uuid.NewString()
		s.instanceID.Store(&id)
	}
	s.inbox.clear()
	s.SetFault(Fault{})
	return s.listenAgain()
}

func (s *Server) listenAgain() error {
	listener, err := net.Listen("tcp", s.options.Listen)
	if err != nil {
		return fmt.Errorf("restart %s: %w", s.ID(), err)
	}
	return s.serve(listener)
}

// later runs work beside the caller, with a context that a kill ends.
func (s *Server) later(ctx context.Context, work func(context.Context)) {
	s.busy.Add(1)
	go func() {
		defer s.busy.Add(-1)
		work(ctx)
	}()
}

func sortResources(resources []Resource) []Resource {
	slices.SortFunc(resources, func(a, b Resource) int {
		return cmp.Or(cmp.Compare(a.UE, b.UE), cmp.Compare(a.Session, b.Session), cmp.Compare(a.Kind, b.Kind))
	})
	return resources
}

// NF is any of the simulators.
type NF interface{ Base() *Server }

// Base implements [NF], for the simulators that embed s.
func (s *Server) Base() *Server { return s }
