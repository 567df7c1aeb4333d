package client_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	. "github.com/amf-router/amf-router/internal/router/grpcapi/apitest" //nolint:revive // the tests read as prose this way
)

// running is a node whose Run has been started.
type running struct {
	*client.Node
	attached chan struct{}
	ended    chan error
	stop     context.CancelFunc
}

func start(t *testing.T, c *client.Client, o client.NodeOptions) running {
	ctx, stop := context.WithCancel(t.Context())
	r := running{attached: make(chan struct{}, 64), ended: make(chan error, 1), stop: stop}
	if o.Handle == nil {
		o.Handle = func(context.Context, *pb.Event) error { return nil }
	}
	o.OnAttach = func() { r.attached <- struct{}{} }
	r.Node = c.NewNode(o)
	go func() { r.ended <- r.Run(ctx) }()
	return r
}

func TestARepeatedEventIsHandledOnce(t *testing.T) {
	core := NewCore(t)
	replica := core.Serve(grpcapi.Options{})
	c := replica.Dial()
	Establish(t, c, SUPI(1))
	handled, proceed := make(chan byte, 8), make(chan struct{})
	node := start(t, c, client.NodeOptions{Handle: func(_ context.Context, event *pb.Event) error {
		handled <- NumberOf(event)
		<-proceed
		return nil
	}})
	Receive(t, node.attached)
	core.Transfer(SUPI(1), 1)
	core.Transfer(SUPI(1), 2)
	got := []byte{Receive(t, handled)}

	replica.Cut() // nothing is acknowledged, so the next stream gets both again
	Receive(t, node.attached)
	core.Transfer(SUPI(1), 3)
	close(proceed)
	core.AwaitBacklog(0)
	for range len(handled) {
		got = append(got, <-handled)
	}
	if !slices.Equal(got, []byte{1, 2, 3}) {
		t.Errorf("handled %d", got)
	}
}

func TestASlowHandlerDelaysOnlyItsUE(t *testing.T) {
	core := NewCore(t)
	c := core.Serve(grpcapi.Options{}).Dial()
	Establish(t, c, SUPI(1))
	Establish(t, c, SUPI(2))
	second := make(chan struct{})
	start(t, c, client.NodeOptions{Handle: func(_ context.Context, event *pb.Event) error {
		if event.UeId == SUPI(1) {
			<-second
		} else {
			close(second)
		}
		return nil
	}})
	core.Transfer(SUPI(1), 1)
	core.Transfer(SUPI(2), 2)
	core.AwaitBacklog(0)
}

func TestAHandlersErrorReachesTheSender(t *testing.T) {
	core := NewCore(t)
	c := core.Serve(grpcapi.Options{}).Dial()
	Establish(t, c, SUPI(1))
	start(t, c, client.NodeOptions{Handle: func(context.Context, *pb.Event) error { return errors.New("radio link lost") }})
	core.Transfer(SUPI(1), 1)
	if failure := Receive(t, core.NFs.Failures); failure.URI != FailureURI {
		t.Errorf("notified %+v", failure)
	}
}

func TestAnEventThatAStopInterruptsStaysQueued(t *testing.T) {
	core := NewCore(t)
	c := core.Serve(grpcapi.Options{}).Dial()
	Establish(t, c, SUPI(1))
	handled := make(chan byte, 2)
	first := start(t, c, client.NodeOptions{Handle: func(ctx context.Context, event *pb.Event) error {
		handled <- NumberOf(event)
		<-ctx.Done()
		return ctx.Err()
	}})
	core.Transfer(SUPI(1), 7)
	Receive(t, handled)
	first.stop()
	testenv.Must(t, Receive(t, first.ended))
	if _, err := first.SendUplink(t.Context(), Numbered(SUPI(1), 1)); !errors.Is(err, client.ErrStopped) {
		t.Errorf("an uplink after the stop: %v", err)
	}

	start(t, c, client.NodeOptions{Handle: func(_ context.Context, event *pb.Event) error {
		handled <- NumberOf(event)
		return nil
	}})
	if n := Receive(t, handled); n != 7 {
		t.Errorf("the next run got %d", n)
	}
}

func TestAnUplinkIsNotSentAgainWhenItsStreamBreaks(t *testing.T) {
	core := NewCore(t)
	replica := core.Serve(grpcapi.Options{})
	c := replica.Dial()
	Establish(t, c, SUPI(1))
	node := start(t, c, client.NodeOptions{})
	core.NFs.Hold(SUPI(1))
	pending, err := node.StartUplink(t.Context(), Numbered(SUPI(1), 1))
	testenv.Must(t, err)
	Receive(t, core.NFs.Held)

	replica.Cut()
	if _, err := pending.Wait(t.Context()); !errors.Is(err, client.ErrStreamBroken) || status.Code(err) == codes.Unavailable {
		t.Errorf("got %v, which must be a broken stream and not invite a retry", err)
	}
	core.NFs.Release(SUPI(1))
	_, err = node.SendUplink(t.Context(), Numbered(SUPI(1), 2))
	testenv.Must(t, err)
	if got := core.NFs.Numbers(SUPI(1)); !slices.Equal(got, []byte{1, 2}) {
		t.Errorf("the SMF got %d", got)
	}
}

func TestUplinksKeepTheirOrderAcrossAMoveToAnotherReplica(t *testing.T) {
	core := NewCore(t)
	first, second := core.Serve(grpcapi.Options{}), core.Serve(grpcapi.Options{})
	c := first.Dial(client.WithReplicas(second.Addr))
	Establish(t, c, SUPI(1))
	Establish(t, c, SUPI(2))
	node := start(t, c, client.NodeOptions{})
	Receive(t, node.attached)
	core.NFs.Hold(SUPI(1))
	var early []*client.Pending[*pb.SendUplinkResponse]
	for n := range byte(2) {
		pending, err := node.StartUplink(t.Context(), Numbered(SUPI(1), n))
		testenv.Must(t, err)
		early = append(early, pending)
	}
	Receive(t, core.NFs.Held)

	stopped := make(chan error, 1)
	go func() { stopped <- first.Shutdown(t.Context()) }()
	Receive(t, node.attached)
	late := make(chan error, 1)
	go func() {
		_, err := node.SendUplink(t.Context(), Numbered(SUPI(1), 2))
		late <- err
	}()
	_, err := node.SendUplink(t.Context(), Numbered(SUPI(2), 0)) // another UE does not wait
	testenv.Must(t, err)

	core.NFs.Release(SUPI(1))
	for _, pending := range early {
		_, err := pending.Wait(t.Context())
		testenv.Must(t, err)
	}
	testenv.Must(t, Receive(t, late))
	testenv.Must(t, Receive(t, stopped))
	if got := core.NFs.Numbers(SUPI(1)); !slices.Equal(got, []byte{0, 1, 2}) {
		t.Errorf("the SMF got %d", got)
	}
}

func TestAResyncIsRepeatedUntilItSucceeds(t *testing.T) {
	core := NewCore(t)
	var attempts atomic.Int32
	node := start(t, core.Serve(grpcapi.Options{}).Dial(), client.NodeOptions{Resync: func(context.Context) error {
		if attempts.Add(1) < 3 {
			return errors.New("not yet")
		}
		return nil
	}})
	Receive(t, node.attached)
	before := node.Epoch()
	core.Outbox.LoseWrites()
	testenv.Eventually(t, "a new epoch", func() bool { return node.Epoch() != before })
	if attempts.Load() != 3 {
		t.Errorf("the epoch moved on after %d attempts", attempts.Load())
	}
}

func TestRunEndsWhenAttachingAgainCannotHelp(t *testing.T) {
	core := NewCore(t)
	c := core.Serve(grpcapi.Options{}).Dial()
	old := start(t, c, client.NodeOptions{})
	Receive(t, old.attached)
	start(t, c, client.NodeOptions{})
	if err := Receive(t, old.ended); client.ReasonOf(err) != pb.ErrorReason_ERROR_REASON_SUPERSEDED {
		t.Errorf("a superseded node: %v", err)
	}

	guarded := core.Serve(grpcapi.Options{AdminTokens: []string{"the-right-token"}})
	stranger := start(t, guarded.Dial(client.WithToken("another")), client.NodeOptions{})
	if err := Receive(t, stranger.ended); status.Code(err) != codes.Unauthenticated {
		t.Errorf("a wrong token: %v", err)
	}
}

func TestARequestThatWouldEndTheStreamIsRefusedAlone(t *testing.T) {
	c := NewCore(t).Serve(grpcapi.Options{}).Dial()
	Establish(t, c, SUPI(1))
	node := start(t, c, client.NodeOptions{})
	for name, request := range map[string]*pb.SendUplinkRequest{
		"too large": {UeId: SUPI(1), Message: &pb.SendUplinkRequest_Octets{Octets: make([]byte, pb.MaxRequestSize)}},
		"not UTF-8": {UeId: SUPI(1), Message: &pb.SendUplinkRequest_Fields{Fields: &pb.UlNasTransport{Dnn: "\xff"}}},
	} {
		if _, err := node.SendUplink(t.Context(), request); client.ReasonOf(err) != pb.ErrorReason_ERROR_REASON_INVALID_REQUEST {
			t.Errorf("%s: %v", name, err)
		}
	}
	_, err := node.SendUplink(t.Context(), Numbered(SUPI(1), 1))
	testenv.Must(t, err)
	if len(node.attached) != 1 {
		t.Errorf("attached %d times", len(node.attached))
	}
}

func TestDialWantsHostAndPort(t *testing.T) {
	for _, address := range []string{"", "router", "router:", "http://router:50051"} {
		if _, err := client.Dial(address); err == nil || !strings.Contains(err.Error(), "HOST:PORT") {
			t.Errorf("%q: %v", address, err)
		}
	}
}
