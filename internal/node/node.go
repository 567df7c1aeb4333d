package node

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"
	"golang.org/x/time/rate"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/ngap/n2"
	"github.com/amf-router/amf-router/internal/node/gmm"
	"github.com/amf-router/amf-router/internal/node/store"
	"github.com/amf-router/amf-router/internal/platform/keyedqueue"
	"github.com/amf-router/amf-router/internal/platform/recordstore"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/sbi/callback"
)

const (
	// drainTime bounds the wait for UEs to go idle when the node stops.
	drainTime = 5 * time.Second
	// pollInterval is for the waits at the start and the end.
	pollInterval = 10 * time.Millisecond
)

// Options are a node's settings and parts. Only Replica, Redis, CallsPerNF, Signer, Logger and Metrics may be left out.
type Options struct {
	// Name is the node's name at the router. Each running node needs its own.
	Name string
	// Replica names the process in traces. Empty: Name.
	Replica string
	AMF     nf.AMF
	NGAP    config.NGAP

	// Router and Redis stay the caller's to close. Without Redis, UEs are kept in memory.
	Router *client.Client
	Redis  *redisconn.Conn

	NFs       NFs
	Directory Directory
	// CallsPerNF bounds the calls under way to each type of NF. Further ones wait. Zero is 256.
	CallsPerNF int
	// CallbackURL is the apiRoot under which NFs reach [Node.Handler], of this node or any other.
	CallbackURL string
	// Signer, unless nil, signs and checks the URIs below it.
	Signer *callback.Signer

	Logger  *zap.Logger
	Metrics prometheus.Registerer
}

// Node is a running NGAP node.
type Node struct {
	options  Options
	settings gmm.Config
	store    *store.Store
	router   *client.Node
	observer *observer

	listeners []n2.Listener
	gnbs      *gnbTable
	admission admission
	ues       ueTable
	pagings   pagings
	calls     callSlots
	// jobs run the connections' events, and nrppa sends their PDUs to LMFs.
	jobs  *keyedqueue.Pool[job]
	nrppa *keyedqueue.Pool[func()]
	// deactivations paces the UEs that a lost association or node leaves behind.
	deactivations *rate.Limiter

	routerDeadline atomic.Pointer[sharedDeadline]

	connections atomic.Int64
	attached    atomic.Bool
	recovered   atomic.Bool // no UE is stored as connected here without being so
	searched    atomic.Bool // for stray 5G-TMSIs, since a node last ended
	failed      chan error

	ctx     context.Context // ends when the node has stopped
	stop    context.CancelFunc
	workers sync.WaitGroup
}

// Start returns once N2 listens. It waits for neither the router nor Redis, and
// the node runs until [Node.Shutdown], whatever becomes of ctx.
func Start(ctx context.Context, o Options) (*Node, error) {
	n, err := newNode(ctx, o)
	if err != nil {
		return nil, err
	}
	for _, address := range o.NGAP.Listen {
		listener, err := n2.Listen(address)
		if err != nil {
			n.stop()
			return nil, errors.Join(fmt.Errorf("ngap.listen: %w", err), n.closeListeners())
		}
		n.listeners = append(n.listeners, listener)
	}
	n.workers.Go(func() {
		if err := n.router.Run(n.ctx); err != nil {
			n.failed <- fmt.Errorf("node %q cannot stay attached to the router: %w", o.Name, err)
		}
	})
	n.every(sweepInterval, n.sweep)
	if o.Redis != nil {
		n.keepLease()
		n.startFreeingStrays()
	}
	n.startRecovery()
	for _, listener := range n.listeners {
		n.workers.Go(func() { n.accept(listener) })
	}
	return n, nil
}

func newNode(ctx context.Context, o Options) (*Node, error) {
	settings, err := settingsOf(o.AMF, &o.NGAP)
	if err != nil {
		return nil, err
	}
	storageKey, err := o.NGAP.StorageKey.Reveal()
	if err != nil {
		return nil, fmt.Errorf("the storage key: %w", err)
	}
	records, err := store.New(o.Redis, storageKey)
	if err != nil {
		return nil, err
	}
	pace := o.NGAP.Limits.DeactivationsPerSecond
	n := &Node{
		options: o, settings: settings, store: records, gnbs: newGNBTable(), failed: make(chan error, 1),
		calls:         newCallSlots(o.CallsPerNF),
		jobs:          keyedqueue.New(math.MaxInt, job.run),
		nrppa:         keyedqueue.New(math.MaxInt, func(send func()) { send() }),
		deactivations: rate.NewLimiter(rate.Limit(pace), 1+pace/10),
	}
	n.ctx, n.stop = context.WithCancel(context.WithoutCancel(ctx))
	n.observer = newObserver(o.Logger, newMetrics(o.Metrics, n))
	n.router = o.Router.NewNode(client.NodeOptions{
		Name: o.Name, Handle: n.handleEvent, Resync: n.resync, GNBs: n.gnbs.report, SharesUEs: o.Redis != nil, Deletions: true,
		OnAttach: func() { n.attached.Store(true) },
		OnDetach: func(err error) {
			n.attached.Store(false)
			n.observer.incident(routerDetached, "", err)
		},
	})
	return n, nil
}

func (n *Node) every(interval time.Duration, work func(context.Context) error) {
	n.workers.Go(func() {
		recordstore.Every(n.ctx, interval, work, func(err error) { n.observer.incident(storeFailed, "", err) })
	})
}

// Addrs returns the addresses on which N2 listens, in the form of ngap.listen.
func (n *Node) Addrs() (addresses []string) {
	for _, listener := range n.listeners {
		addresses = append(addresses, listener.Addr().String())
	}
	return addresses
}

// Ready returns why the node cannot serve a UE now, or nil.
func (n *Node) Ready() error {
	switch {
	case n.gnbs.isClosed():
		return errors.New("the node is stopping")
	case !n.attached.Load():
		return errors.New("the node is not attached to the router")
	case n.options.Redis != nil:
		return n.options.Redis.Ping(n.ctx)
	}
	return nil
}

// Failed gets an error if the node cannot go on, as when another has taken its name.
func (n *Node) Failed() <-chan error { return n.failed }

// Shutdown closes N2 and leaves the UEs idle and registered. Those for which
// time runs out are made idle by another node, or by this one's next start.
func (n *Node) Shutdown(ctx context.Context) error {
	err := n.closeListeners()
	for _, a := range n.gnbs.close() {
		n.drop(a, "the node stops")
	}
	ctx, cancel := context.WithTimeout(ctx, drainTime)
	defer cancel()
	for ctx.Err() == nil && n.connections.Load() > 0 {
		time.Sleep(pollInterval)
	}
	n.stop()
	n.workers.Wait()
	n.jobs.Close()
	n.nrppa.Close()
	return err
}

func (n *Node) closeListeners() (err error) {
	for _, listener := range n.listeners {
		err = errors.Join(err, listener.Close())
	}
	return err
}
