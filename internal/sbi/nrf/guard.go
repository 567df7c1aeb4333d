package nrf

import (
	"context"
	"maps"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/amf-router/amf-router/internal/platform/flight"
)

const (
	// Retention is how long an NF may be called after the NRF last listed it. An
	// SMF whose registration has lapsed still has its sessions.
	Retention = 24 * time.Hour
	// MaxOrigins bounds the discovered origins; those seen longest ago go first.
	MaxOrigins = 8192

	// nameValidity is how long the addresses of a host name are believed, and
	// nameInterval the least time between two look-ups of it.
	nameValidity = 30 * time.Second
	nameInterval = time.Second
)

// Allows implements [sbi.Guard]. It admits the NRF, and the origins of NFs that
// are or were configured, or were discovered within [Retention]; another port
// of the same host is another origin. An IP address also passes for a known
// name that resolves to it, since that is where a call to the name goes. A name
// from a peer is never resolved.
//
// Before it refuses, it asks the NRF for NFs of that type, or of all types:
// another replica may have met an NF that this one has not.
func (d *Directory) Allows(ctx context.Context, nfType, origin string) bool {
	if d.origins.has(origin) || d.names.has(origin) {
		return true
	}
	ctx, cancel := context.WithTimeout(ctx, MaxDiscoveryWait)
	defer cancel()
	return d.leadsToKnownName(ctx, origin) ||
		d.searchFor(ctx, nfType) && (d.origins.has(origin) || d.leadsToKnownName(ctx, origin))
}

// searchFor reports whether there was an NRF to ask.
func (d *Directory) searchFor(ctx context.Context, nfType string) bool {
	var searches []<-chan struct{}
	for _, k := range d.caches {
		if d.searcher != nil && (nfType == "" || nfType == k.nrfType || nfType == string(k.Type)) {
			searches = append(searches, k.searchUnlessRecent())
		}
	}
	for _, search := range searches {
		sleep(ctx, MaxDiscoveryWait, search)
	}
	return len(searches) > 0
}

// leadsToKnownName reports whether origin is a known one, but for an address in
// place of its name.
func (d *Directory) leadsToKnownName(ctx context.Context, origin string) bool {
	wanted, err := url.Parse(origin)
	if err != nil || !isAddress(wanted.Hostname()) {
		return false
	}
	var lookups []<-chan struct{}
	for known := range *d.origins.seen.Load() {
		u, err := url.Parse(known)
		if err == nil && u.Scheme == wanted.Scheme && u.Port() == wanted.Port() && !isAddress(u.Hostname()) {
			lookups = append(lookups, d.names.resolve(u))
		}
	}
	for _, lookup := range lookups {
		if sleep(ctx, MaxDiscoveryWait, lookup); d.names.has(origin) {
			return true
		}
	}
	return false
}

func isAddress(host string) bool {
	_, err := netip.ParseAddr(host)
	return err == nil
}

// origins is a set that is read without a lock.
type origins struct {
	mu   sync.Mutex
	seen atomic.Pointer[map[string]time.Time] // when; zero: it is kept for good
}

func newOrigins() *origins {
	o := new(origins)
	o.seen.Store(&map[string]time.Time{})
	return o
}

func (o *origins) has(origin string) bool {
	seen, ok := (*o.seen.Load())[origin]
	return ok && (seen.IsZero() || time.Since(seen) < Retention)
}

func (o *origins) addConfigured(list []string) { o.add(list, time.Time{}) }

func (o *origins) addDiscovered(list []string) { o.add(list, time.Now()) }

func (o *origins) add(list []string, at time.Time) {
	o.mu.Lock()
	defer o.mu.Unlock()
	seen := maps.Clone(*o.seen.Load())
	for _, origin := range list {
		if before, ok := seen[origin]; !ok || !before.IsZero() {
			seen[origin] = at
		}
	}
	expiring := slices.DeleteFunc(slices.Collect(maps.Keys(seen)), func(origin string) bool { return seen[origin].IsZero() })
	slices.SortFunc(expiring, func(a, b string) int { return seen[b].Compare(seen[a]) })
	for i, origin := range expiring {
		if i >= MaxOrigins || time.Since(seen[origin]) >= Retention {
			delete(seen, origin)
		}
	}
	o.seen.Store(&seen)
}

// names remembers the addresses of origins that are written with a host name.
type names struct {
	life     context.Context
	resolver Resolver

	mu      sync.RWMutex
	lookups map[string]<-chan struct{} // by origin, until nameInterval after they end
	until   map[string]time.Time       // by origin written with an address
}

func (n *names) has(origin string) bool {
	n.mu.RLock()
	defer n.mu.RUnlock()
	until, ok := n.until[origin]
	return ok && time.Now().Before(until)
}

// resolve returns a channel that is closed once a recent look-up has ended.
func (n *names) resolve(origin *url.URL) <-chan struct{} {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.lookups == nil {
		n.lookups, n.until = map[string]<-chan struct{}{}, map[string]time.Time{}
	}
	if n.lookups[origin.String()] == nil {
		n.lookups[origin.String()] = new(flight.Single[[]netip.Addr]).Do(&n.mu,
			func() ([]netip.Addr, error) { return addressesOf(n.life, n.resolver, origin.Hostname()), nil },
			func(addresses []netip.Addr, _ error) { n.store(origin, addresses) }).Done
	}
	return n.lookups[origin.String()]
}

func (n *names) store(origin *url.URL, addresses []netip.Addr) {
	now := time.Now()
	maps.DeleteFunc(n.until, func(_ string, until time.Time) bool { return until.Before(now) })
	for _, address := range addresses {
		n.until[origin.Scheme+"://"+net.JoinHostPort(address.String(), origin.Port())] = now.Add(nameValidity)
	}
	time.AfterFunc(nameInterval, func() {
		n.mu.Lock()
		defer n.mu.Unlock()
		delete(n.lookups, origin.String())
	})
}

// addressesOf returns those of a host in order, or none if it does not resolve.
func addressesOf(ctx context.Context, resolver Resolver, host string) []netip.Addr {
	ctx, cancel := context.WithTimeout(ctx, MaxDiscoveryWait)
	defer cancel()
	found, err := resolver.LookupNetIP(ctx, "ip", host)
	if err != nil {
		return nil
	}
	addresses := make([]netip.Addr, min(len(found), maxAddresses))
	for i := range addresses {
		addresses[i] = found[i].Unmap()
	}
	slices.SortFunc(addresses, netip.Addr.Compare)
	return slices.Compact(addresses)
}
