package nrf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

// DefaultHeartbeat is the heartbeat timer that is proposed to the NRF.
const DefaultHeartbeat = 10 * time.Second

// Options configure a [Client]. Without an NRF, only Static and Delegated matter.
type Options struct {
	// URL is the NRF's apiRoot. Without it and ViaSCP there is no NRF.
	URL string
	// ViaSCP, in place of a URL, leaves it to the transport's SCP to find the NRF.
	ViaSCP bool
	AMF    nf.AMF
	// Advertise is the apiRoot under which NFs reach any replica.
	Advertise string
	// DiscoverOnly is for a process beside those that register the AMF, such as
	// an NGAP node. It finds NFs and gets tokens in the AMF's name, but neither
	// registers nor subscribes. It needs no Advertise, no Routes and no Run.
	DiscoverOnly bool
	// Heartbeat defaults to [DefaultHeartbeat]. The NRF has the last word.
	Heartbeat time.Duration
	// Static holds the configured NFs.
	Static nf.Static
	// Delegated leaves the choice among NFs that are not configured to the SCP.
	// An NRF then serves registration, tokens and the guard, and finds LMFs,
	// whose callbacks no SCP can supply.
	Delegated bool
	// OAuth2 defaults to [OAuth2Auto].
	OAuth2 OAuth2Mode
	// Logger is told of changes and failures; nil discards them.
	Logger *zap.Logger
	// Resolver defaults to the system's.
	Resolver Resolver
}

// A Resolver looks up host names, as [net.Resolver] does.
type Resolver interface {
	LookupNetIP(ctx context.Context, network, host string) ([]netip.Addr, error)
}

// Client finds NFs, gets tokens for them, and registers the AMF. It is safe for concurrent use.
type Client struct {
	instanceID string
	transport  *sbi.Client
	directory  *Directory
	stop       context.CancelFunc // ends the work that callers have set off

	// These are nil without an NRF.
	nrf          *endpoint
	tokens       *tokens
	registration *registration // also with DiscoverOnly
}

// New returns a client whose calls use the connections and the allow-list of
// transport. It does no I/O.
func New(transport *sbi.Client, o Options) (*Client, error) {
	o.Logger = cmp.Or(o.Logger, zap.NewNop())
	o.Resolver = cmp.Or[Resolver](o.Resolver, net.DefaultResolver)
	o.Heartbeat = cmp.Or(o.Heartbeat, DefaultHeartbeat)
	o.OAuth2 = cmp.Or(o.OAuth2, OAuth2Auto)
	o.URL, o.Advertise = strings.TrimRight(o.URL, "/"), strings.TrimRight(o.Advertise, "/")
	if err := o.check(); err != nil {
		return nil, err
	}
	life, stop := context.WithCancel(context.Background())
	c := &Client{instanceID: o.AMF.InstanceID, stop: stop, directory: newDirectory(life, &o)}
	if !o.hasNRF() {
		c.transport = transport.With(nil, c.directory)
		return c, nil
	}
	c.nrf = &endpoint{root: o.URL, viaSCP: o.URL == ""}
	c.tokens = newTokens(life, c.nrf, &o)
	c.transport = transport.With(c.tokens, c.directory)
	c.nrf.client = c.transport
	c.directory.searcher = &searcher{nrf: c.nrf, tokens: c.tokens, attempted: closedChannel, plmn: o.AMF.PLMN, read: transport.Lenient(), log: o.Logger}
	if !o.DiscoverOnly {
		c.registration = newRegistration(c.nrf, c.tokens, &o)
		c.directory.searcher.attempted = c.registration.attempted.opened
	}
	return c, nil
}

func (o *Options) hasNRF() bool { return o.URL != "" || o.ViaSCP }

func (o *Options) check() error {
	switch {
	case o.OAuth2 != OAuth2Auto && o.OAuth2 != OAuth2On && o.OAuth2 != OAuth2Off:
		return fmt.Errorf("unknown OAuth2 mode %q: use %q, %q or %q", o.OAuth2, OAuth2Auto, OAuth2On, OAuth2Off)
	case !o.hasNRF() && o.OAuth2 == OAuth2On && !o.Delegated:
		return errors.New("OAuth2 is on, but there is no NRF to issue tokens")
	case !o.hasNRF():
		return nil
	}
	if _, err := sbi.Origin(o.URL); err != nil && o.URL != "" {
		return fmt.Errorf("the NRF's URL: %w", err)
	}
	if _, err := sbi.Origin(o.Advertise); err != nil && !o.DiscoverOnly {
		return fmt.Errorf("the URL to advertise: %w", err)
	}
	return nil
}

// Transport returns the client for all calls to NFs: guarded, and with tokens.
func (c *Client) Transport() *sbi.Client { return c.transport }

// Directory returns the NFs.
func (c *Client) Directory() *Directory { return c.directory }

// Routes returns what the SBI server is to serve below the advertised apiRoot,
// by the patterns of [http.ServeMux].
func (c *Client) Routes() map[string]http.Handler {
	return map[string]http.Handler{
		"POST " + statusCallbacks + "{nfType}": http.HandlerFunc(c.statusNotified),
	}
}

// Close ends the background work of a client that is not run.
func (c *Client) Close() { c.stop() }

// Run keeps the registration and the status subscriptions alive until ctx ends.
// Call it once, when the SBI server listens, and let it return before the
// transport is closed: it removes this replica's subscriptions.
func (c *Client) Run(ctx context.Context) {
	defer c.stop()
	var running sync.WaitGroup
	if c.registration != nil {
		subscriptions := make([]*statusSubscription, len(c.directory.caches))
		for i, k := range c.directory.caches {
			subscriptions[i] = newStatusSubscription(c.nrf, k, c.registration.options)
			running.Go(func() { subscriptions[i].run(ctx) })
		}
		c.registration.run(ctx, func() {
			c.directory.refreshAll()
			for _, s := range subscriptions {
				s.renewNow()
			}
		})
	}
	<-ctx.Done()
	running.Wait()
}

// State is how the router stands with the NRF.
type State struct {
	HasNRF, Registered bool
	// OAuth2 is set when all calls carry tokens.
	OAuth2 bool
	// Err is why the router is not registered; nil before the first attempt.
	Err error
}

// State returns the present state, without I/O.
func (c *Client) State() State {
	if c.nrf == nil {
		return State{}
	}
	state := State{HasNRF: true}
	if c.registration != nil {
		state = *c.registration.state.Load()
	}
	state.OAuth2 = c.tokens.everywhere()
	return state
}
