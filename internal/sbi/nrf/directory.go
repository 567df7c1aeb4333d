package nrf

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/sbi"
)

// MaxDiscoveryWait bounds how long a caller waits for the NRF. The search goes
// on without it.
const MaxDiscoveryWait = 3 * time.Second

// DelegatedID is the ID of the instance that stands for the SCP's choice.
const DelegatedID = "scp"

// A Directory knows the configured and the discovered NFs, and so where the
// router may call. It is safe for concurrent use.
type Directory struct {
	life      context.Context // of the work that outlasts a caller
	caches    []*cache
	searcher  *searcher // nil without an NRF
	delegated bool
	origins   *origins
	names     *names
}

func newDirectory(life context.Context, o *Options) *Directory {
	d := &Directory{life: life, delegated: o.Delegated, origins: newOrigins(), names: &names{life: life, resolver: o.Resolver}}
	d.origins.addConfigured(originsOf([]string{o.URL}))
	for _, t := range targets {
		d.caches = append(d.caches, newCache(d, t, o.hasNRF()))
	}
	d.SetStatic(o.Static)
	return d
}

func (d *Directory) cache(t nf.Type) *cache {
	for _, k := range d.caches {
		if k.Type == t {
			return k
		}
	}
	return nil
}

// Instances implements [nf.Directory], without a lock.
func (d *Directory) Instances(t nf.Type) nf.Lookup[[]*nf.Instance] {
	if k := d.cache(t); k != nil {
		return *k.fact.Load()
	}
	return nf.Known[[]*nf.Instance](nil)
}

// Discover returns the instances of a type as a settled fact. If they are not
// known yet it waits, at most [MaxDiscoveryWait], for a search that all callers share.
func (d *Directory) Discover(ctx context.Context, t nf.Type) nf.Lookup[[]*nf.Instance] {
	if known := d.Instances(t); known.Settled {
		return known
	}
	sleep(ctx, MaxDiscoveryWait, d.cache(t).searchUnlessRecent())
	known := d.Instances(t)
	if !known.Settled {
		known.Settled = true
		known.Err = fmt.Errorf("waiting for the NRF: %w", cmp.Or(ctx.Err(), context.DeadlineExceeded))
	}
	return known
}

// SetStatic replaces the configured NFs. One that is left out is no longer
// listed, but may be called until the process ends, for the sessions that it
// still has.
func (d *Directory) SetStatic(static nf.Static) {
	for _, k := range d.caches {
		for _, instance := range static[k.Type] {
			urls := []string{instance.URL}
			for _, uri := range instance.N1NotifyURIs {
				urls = append(urls, uri)
			}
			d.origins.addConfigured(originsOf(urls))
		}
		k.configure(static[k.Type])
	}
}

// refreshAll has every type that is in use searched for again.
func (d *Directory) refreshAll() {
	for _, k := range d.caches {
		k.refreshSoon(false)
	}
}

// delegatedInstance returns the instance for the SCP's choice. Its priority lets
// configured NFs go first.
func delegatedInstance(t nf.Type) *nf.Instance {
	return &nf.Instance{ID: DelegatedID, Type: t, Source: nf.Delegated, Priority: math.MaxUint16}
}

// merge appends the others to the configured instances. An NF that is both
// stays as it is configured, and gains the names that it lacked.
func merge(configured, others []*nf.Instance) []*nf.Instance {
	merged := slices.Clone(configured)
	for _, other := range others {
		i := slices.IndexFunc(configured, func(c *nf.Instance) bool { return c.IsNamed(other.InstanceID) || sameRoot(c.URL, other.URL) })
		if i < 0 {
			merged = append(merged, other)
			continue
		}
		both := *merged[i]
		both.InstanceID, both.FQDN = cmp.Or(both.InstanceID, other.InstanceID), cmp.Or(both.FQDN, other.FQDN)
		if other.RecoveryTime.After(both.RecoveryTime) {
			both.RecoveryTime = other.RecoveryTime
		}
		merged[i] = &both
	}
	return slices.Clip(merged)
}

func sameRoot(a, b string) bool {
	originA, errA := sbi.Origin(a)
	originB, errB := sbi.Origin(b)
	return errA == nil && errB == nil && originA == originB && pathOf(a) == pathOf(b)
}

func pathOf(root string) string {
	_, rest, _ := strings.Cut(root, "://")
	_, path, _ := strings.Cut(rest, "/")
	return strings.TrimRight(path, "/")
}
