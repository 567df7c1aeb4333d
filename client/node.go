package client

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/time/rate"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

// leaveTimeout bounds the wait for outstanding results when a node stops.
const leaveTimeout = 5 * time.Second

// NodeOptions says who a node is, and what it does with events.
type NodeOptions struct {
	// Name is the one in the node field of its UEs. If empty it is the node that
	// the credential names, else "default".
	Name string

	// Handle acts on an event. An error tells the router that the event could not
	// be delivered, and the router tells the sender. The context ends with that
	// of [Node.Run]; an event that fails then stays queued for the next run.
	Handle func(context.Context, *pb.Event) error

	// Resync is called when the router's store may have lost writes. It should
	// put each of the node's UEs again, and sync its sessions. It runs beside
	// the stream, and is repeated until it succeeds. Optional.
	Resync func(context.Context) error

	// Epoch is what [Node.Epoch] gave at the end of an earlier run, for a node
	// whose UEs outlive its process. Optional.
	Epoch string

	// GNBs returns all of the node's gNBs, those lately refused too, for `amf-router
	// gnb list`. It is called now and then, and after [Node.GNBsChanged]. Optional.
	GNBs func() []*pb.GNB
	// SharesUEs says that the node can serve the UEs of the other nodes that say
	// so. It then gets copies of their pages and deregistrations. It needs GNBs.
	SharesUEs bool
	// Deletions asks for a Deregister event when an operator deletes a UE.
	Deletions bool

	// OnAttach is called for each new stream, and OnDetach with the reason when
	// a stream is left or an attempt fails. Both are optional, and must not block.
	OnAttach func()
	OnDetach func(error)
}

// Node is an NGAP node's stream to the router, across replicas and
// reconnections. It is safe for concurrent use.
type Node struct {
	client  *Client
	options NodeOptions
	resyncs chan struct{} // holds a token while a resync is outstanding

	steps         chan *pb.UESteps
	traced        atomic.Pointer[[]string] // as the router last named them
	untracedSteps *rate.Limiter

	gnbsChanged chan struct{} // holds a token while a report is outstanding
	superseded  atomic.Bool
	hasAttached atomic.Bool

	mu       sync.Mutex
	current  *stream          // nil between streams
	open     map[*stream]bool // the current one, and those with outstanding results
	changed  chan struct{}    // closed, and replaced, when a stream attaches or Run returns
	stopped  bool
	epoch    string // the last one that the node's state is known to agree with
	newEpoch string // the newest one seen
	losses   int    // how often a resync has been asked for
	repaired int    // how many of those a resync has covered
}

// NewNode returns a node that is not attached until [Node.Run] is called.
func (c *Client) NewNode(options NodeOptions) *Node {
	n := &Node{
		untracedSteps: rate.NewLimiter(untracedRate, untracedBurst),
		client:        c, options: options, epoch: options.Epoch,
		steps: make(chan *pb.UESteps, maxUnsentSteps), gnbsChanged: make(chan struct{}, 1),
		resyncs: make(chan struct{}, 1), open: map[*stream]bool{}, changed: make(chan struct{}),
	}
	n.traced.Store(new([]string))
	return n
}

// Run keeps the node attached until ctx ends, waits for handlers and outstanding
// results, and returns nil. It returns an error when attaching again cannot
// help: another process has attached under the same name, the credential is
// refused, or the client is closed. A token from [Credentials.TokenFile] that has
// worked before is tried again, since it may be renewed. Call it once.
func (n *Node) Run(ctx context.Context) error {
	if n.options.Handle == nil {
		n.stop()
		return errors.New("a node needs NodeOptions.Handle")
	}
	ctx, cancel := context.WithCancel(ctx)
	// Streams outlive ctx by a moment, for the last acknowledgements and results.
	streamCtx, cutStreams := context.WithCancel(context.WithoutCancel(ctx))
	defer cutStreams()
	defer context.AfterFunc(n.client.closed, cutStreams)()
	events := newDispatcher(ctx, n.options.Handle)
	var background sync.WaitGroup
	background.Go(func() { n.resyncLoop(ctx) })
	background.Go(func() { n.sendSteps(ctx) })
	if n.options.GNBs != nil {
		background.Go(func() { n.reportGNBs(ctx) })
	}

	err := n.keepAttached(ctx, func() error {
		s, err := openStream(ctx, streamCtx, n.client, &pb.Hello{Node: n.options.Name, Epoch: n.Epoch(), Deletions: n.options.Deletions})
		if err != nil {
			return err
		}
		n.setCurrent(s)
		background.Go(func() {
			s.receive(events)
			n.forget(s)
		})
		return n.use(ctx, s)
	})

	n.superseded.Store(ReasonOf(err) == pb.ErrorReason_ERROR_REASON_SUPERSEDED)
	cancel()
	last := n.stop()
	defer time.AfterFunc(leaveTimeout, cutStreams).Stop()
	events.close()
	if last != nil {
		last.closeSend()
	}
	background.Wait()
	return err
}

// Epoch names the run of the store's writes that the node last agreed with.
func (n *Node) Epoch() string {
	n.mu.Lock()
	defer n.mu.Unlock()
	return n.epoch
}

// keepAttached calls attach, which lasts as long as its stream, again and again.
func (n *Node) keepAttached(ctx context.Context, attach func() error) error {
	var pause backOff
	for {
		began := time.Now()
		err := attach()
		if ctx.Err() != nil {
			return nil //nolint:nilerr // the end of ctx is how a node is stopped
		}
		if n.isFinal(err) {
			return err
		}
		if n.options.OnDetach != nil {
			n.options.OnDetach(err)
		}
		if time.Since(began) > maxPause {
			pause = backOff{}
		}
		pause.wait(ctx)
	}
}

// setCurrent makes s the current stream.
func (n *Node) setCurrent(s *stream) {
	n.mu.Lock()
	n.current, n.open[s] = s, true
	n.noteEpoch(s.attached)
	close(n.changed)
	n.changed = make(chan struct{})
	n.mu.Unlock()
	n.hasAttached.Store(true)
	n.GNBsChanged()
	if n.options.OnAttach != nil {
		n.options.OnAttach()
	}
}

func (n *Node) forget(s *stream) {
	n.mu.Lock()
	defer n.mu.Unlock()
	delete(n.open, s)
}

// use waits until the current stream is of no more use, and returns why.
func (n *Node) use(ctx context.Context, s *stream) error {
	var why error
	select {
	case why = <-s.left:
	case <-ctx.Done():
		return ctx.Err()
	}
	n.mu.Lock()
	n.current = nil
	n.mu.Unlock()
	go s.closeSend() // may wait behind a blocked send, which must not hold up the move
	return why
}

func (n *Node) isFinal(err error) bool {
	switch status.Code(err) {
	case codes.Unauthenticated:
		// A token that has worked is being renewed, and its file may lag behind the router's.
		return !n.client.renewsToken || !n.hasAttached.Load() || n.client.closed.Err() != nil
	case codes.PermissionDenied, codes.InvalidArgument, codes.Unimplemented:
		return true
	}
	return ReasonOf(err) == pb.ErrorReason_ERROR_REASON_SUPERSEDED || n.client.closed.Err() != nil
}

// stop fails the requests that wait for a stream, and returns the current one.
func (n *Node) stop() *stream {
	n.mu.Lock()
	defer n.mu.Unlock()
	last := n.current
	n.current, n.stopped = nil, true
	close(n.changed)
	return last
}

// backOff is a pause that doubles, with jitter. The first is none.
type backOff struct{ next time.Duration }

func (b *backOff) wait(ctx context.Context) {
	if b.next > 0 {
		select {
		case <-time.After(b.next/2 + rand.N(b.next/2)):
		case <-ctx.Done():
		}
	}
	b.next = min(max(2*b.next, minPause), maxPause)
}
