package sbi

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"
)

const (
	// A 308 to a request that starts new work is remembered for movedLife, or
	// until its target cannot be reached. Such URLs are few: maxMoved is a bound.
	movedLife = 10 * time.Minute
	maxMoved  = 1024
)

// A proxy is an SCP. The zero value stands for direct calls.
type proxy struct {
	*peer
	path string // of its apiRoot
}

// A route is where a request goes, and through what.
type route struct {
	url       string
	delegated bool // the SCP chooses the NF
	scp       proxy
}

func isRedirect(r *Response) bool {
	return (r.Status == http.StatusTemporaryRedirect || r.Status == http.StatusPermanentRedirect) && (r.Location != "" || targetSCP(r) != "")
}

// targetSCP returns that member of a RedirectResponse (TS 29.571).
func targetSCP(r *Response) string {
	var redirect struct {
		TargetScp string `json:"targetScp"`
	}
	_ = json.Unmarshal(r.Body, &redirect) // a redirect needs no body
	return redirect.TargetScp
}

// redirect changes the call's route. With a targetScp, the same request goes
// through that SCP, and Location is not used (TS 29.500 6.10.9.1).
func (k *call) redirect(ctx context.Context, req *Request, r *Response) error {
	wasSecure := k.isSecure()
	if root := targetSCP(r); root != "" {
		scp, path, err := k.locate(ctx, "SCP", root)
		if err != nil {
			return fmt.Errorf("targetScp: %w", err)
		}
		k.scp = proxy{scp, strings.TrimRight(path, "/")}
	} else {
		k.url, k.delegated, k.redirectedTo = r.Location, false, r.TargetNFID
	}
	k.temporary = k.temporary || r.Status == http.StatusTemporaryRedirect
	if err := k.locateTarget(ctx, req); err != nil {
		return err
	}
	for i, secure := range k.isSecure() {
		if wasSecure[i] && !secure {
			return fmt.Errorf("%w: from https to http", ErrNotAllowed)
		}
	}
	return nil
}

// isSecure reports whether TLS leads to the target, and to the next hop.
func (k *call) isSecure() [2]bool { return [2]bool{k.target.origin.secure, k.nextHop().origin.secure} }

// moved remembers permanent redirects.
type moved struct {
	mu     sync.RWMutex
	routes map[string]movedRoute // by the request's URL
}

type movedRoute struct {
	route
	until time.Time
}

func (m *moved) get(url string) (route, bool) {
	m.mu.RLock()
	defer m.mu.RUnlock()
	to, ok := m.routes[url]
	return to.route, ok && time.Now().Before(to.until)
}

func (m *moved) put(url string, to route) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.routes == nil || len(m.routes) >= maxMoved {
		m.routes = map[string]movedRoute{}
	}
	m.routes[url] = movedRoute{to, time.Now().Add(movedLife)}
}

// forgetIfGone drops a route whose target, by err, is unreachable and not just busy.
func (m *moved) forgetIfGone(url string, err error) {
	if errors.Is(err, ErrNotSent) && !errors.Is(err, ErrHeldBack) && !errors.Is(err, ErrBusy) {
		m.mu.Lock()
		defer m.mu.Unlock()
		delete(m.routes, url)
	}
}
