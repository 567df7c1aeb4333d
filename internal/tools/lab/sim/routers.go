package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/model"
)

const (
	// maxCalls bounds an NF's calls in progress to one router.
	maxCalls = 4096
	// A call that can be repeated is tried maxAttempts times, over about 13 s.
	maxAttempts = 9
	firstPause  = 50 * time.Millisecond
)

// ErrNoRouter is the error of a call before [Server.SetRouters].
var ErrNoRouter = errors.New("the NF has been given no router")

// routers are the replicas that an NF calls in turn.
type routers struct {
	list atomic.Pointer[routerList]
	turn atomic.Uint64
}

type routerList struct {
	root    model.AMFRoot // the path of the first
	origins []string
}

// SetRouters gives the NF the SBI URLs of the router's replicas. It takes them
// in turn, and goes on to the next when a request could not be sent to one.
func (s *Server) SetRouters(urls ...string) error { return s.routers.set(urls) }

func (r *routers) set(urls []string) error {
	list := new(routerList)
	for i, address := range urls {
		origin, err := sbi.Origin(address)
		if err != nil {
			return fmt.Errorf("router %q: %w", address, err)
		}
		if list.origins = append(list.origins, origin); i == 0 {
			list.root = model.NewAMFRoot(address)
		}
	}
	r.list.Store(list)
	return nil
}

// Allows implements [sbi.Guard].
func (r *routers) Allows(_ context.Context, _, origin string) bool {
	return slices.Contains(r.list.Load().origins, origin)
}

func (s *Server) root() model.AMFRoot { return s.routers.list.Load().root }

// call is a request to the router.
type call struct {
	message
	operation   string
	method, uri string // the method defaults to POST
	ue          nf.UEID
	session     nas.PDUSessionID
}

// call fails with an [*nf.Refusal] unless the status is a success.
func (s *Server) call(ctx context.Context, c call) (sbi.Response, error) {
	e := Exchange{
		NF: s.nfType, NFID: s.ID(), FromNF: true, Operation: c.operation, UE: c.ue, Session: c.session,
		Start: time.Now(), Method: cmp.Or(c.method, http.MethodPost), URL: c.uri, Request: c.encode(),
	}
	response, err := s.send(ctx, &e)
	e.Status, e.Location, e.Err = response.Status, response.Location, err
	e.Response = Content{Type: response.ContentType, Body: response.Body}
	s.observe(&e)
	if err == nil && !response.OK() {
		p := response.Problem()
		err = &nf.Refusal{Status: p.Status, Cause: p.Cause, Detail: p.Detail}
	}
	if err != nil {
		return response, fmt.Errorf("%s of %s: %w", c.operation, s.ID(), err)
	}
	return response, nil
}

func (s *Server) send(ctx context.Context, e *Exchange) (response sbi.Response, err error) {
	target, err := url.Parse(e.URL)
	if err != nil {
		return response, err
	}
	origins, first := s.routers.list.Load().origins, s.routers.turn.Add(1)
	err = ErrNoRouter
	for i := range uint64(len(origins)) {
		e.URL = origins[(first+i)%uint64(len(origins))] + target.RequestURI()
		request := sbi.Request{Method: e.Method, URL: e.URL, ContentType: e.Request.Type, Body: e.Request.Body, NFType: "AMF"}
		if response, err = s.run.Load().client.Do(ctx, &request); !errors.Is(err, sbi.ErrNotSent) {
			break
		}
	}
	return response, err
}

// notify makes a call that does no harm if it arrives twice, until it has arrived.
func (s *Server) notify(ctx context.Context, c call) error {
	return s.retry(ctx, func(err error) bool { return statusOf(err) == 0 || notActedOn(err) }, func() error {
		_, err := s.call(ctx, c)
		return err
	})
}

func (s *Server) retry(ctx context.Context, worthIt func(error) bool, try func() error) error {
	for attempt := 1; ; attempt++ {
		err := try()
		final := err == nil || attempt == maxAttempts || errors.Is(err, ErrNoRouter) || errors.Is(err, sbi.ErrClosed)
		if final || !worthIt(err) || !pause(ctx, firstPause<<(attempt-1), nil) {
			return err
		}
	}
}

// notActedOn reports a passing failure after which the router is as it was.
func notActedOn(err error) bool {
	status := statusOf(err)
	return errors.Is(err, sbi.ErrNotSent) || status == http.StatusConflict || status == http.StatusServiceUnavailable
}

// statusOf returns the status of a refusal, or 0.
func statusOf(err error) int {
	if refusal, ok := errors.AsType[*nf.Refusal](err); ok {
		return refusal.Status
	}
	return 0
}
