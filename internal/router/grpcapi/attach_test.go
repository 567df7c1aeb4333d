package grpcapi_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"sync/atomic"
	"testing"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/grpcapi"
	"github.com/amf-router/amf-router/internal/router/grpcapi/apitest"
)

var alice, bob = apitest.SUPI(1), apitest.SUPI(2)

// start returns a core with one replica, in which alice and bob have a session.
func start(t testing.TB, limits grpcapi.Limits) (*apitest.Core, *apitest.Replica, *client.Client) {
	core := apitest.NewCore(t)
	replica := core.Serve(grpcapi.Options{Limits: limits})
	c := replica.Dial()
	apitest.Establish(t, c, alice)
	apitest.Establish(t, c, bob)
	return core, replica, c
}

// rawStream is a stream as a node without our client uses it.
type rawStream struct {
	pb.RouterService_AttachClient
	t        testing.TB
	attached *pb.Attached
	cut      context.CancelFunc
}

func open(t testing.TB, c *client.Client) *rawStream {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), testenv.Timeout)
	t.Cleanup(cancel)
	rpc, err := c.Attach(ctx)
	testenv.Must(t, err)
	return &rawStream{RouterService_AttachClient: rpc, t: t, cut: cancel}
}

func hello(h *pb.Hello) *pb.AttachRequest {
	return &pb.AttachRequest{Kind: &pb.AttachRequest_Hello{Hello: h}}
}

func attach(t testing.TB, c *client.Client, h *pb.Hello) *rawStream {
	t.Helper()
	s := open(t, c)
	testenv.Must(t, s.Send(hello(h)))
	s.attached = s.next().GetAttached()
	return s
}

func (s *rawStream) next() *pb.AttachResponse {
	s.t.Helper()
	message, err := s.Recv()
	testenv.Must(s.t, err)
	return message
}

func (s *rawStream) uplink(id uint64, request *pb.SendUplinkRequest) {
	s.t.Helper()
	testenv.Must(s.t, s.Send(&pb.AttachRequest{Id: id, Kind: &pb.AttachRequest_Uplink{Uplink: request}}))
}

func (s *rawStream) ack(ack *pb.Ack) {
	s.t.Helper()
	testenv.Must(s.t, s.Send(&pb.AttachRequest{Kind: &pb.AttachRequest_Ack{Ack: ack}}))
}

// The reasons that tests expect; noError stands for success.
const (
	noError      = pb.ErrorReason_ERROR_REASON_UNSPECIFIED
	invalid      = pb.ErrorReason_ERROR_REASON_INVALID_REQUEST
	overloaded   = pb.ErrorReason_ERROR_REASON_OVERLOADED
	unknownUE    = pb.ErrorReason_ERROR_REASON_UNKNOWN_UE
	wrongNode    = pb.ErrorReason_ERROR_REASON_WRONG_NODE
	noCredential = pb.ErrorReason_ERROR_REASON_NO_CREDENTIAL
	notPermitted = pb.ErrorReason_ERROR_REASON_NOT_PERMITTED
)

// expectReply reads the next message, which must be this reply.
func (s *rawStream) expectReply(id uint64, reason pb.ErrorReason) *pb.Reply {
	s.t.Helper()
	message := s.next()
	if reply := message.GetReply(); reply == nil || reply.Id != id || reply.GetError().GetReason() != reason {
		s.t.Fatalf("got %v, want the reply to %d with %v", message, id, reason)
	}
	return message.GetReply()
}

func (s *rawStream) expectClosing(reason pb.ErrorReason) {
	s.t.Helper()
	if message := s.next(); message.GetClosing().GetReason() != reason {
		s.t.Fatalf("got %v, want closing with %v", message, reason)
	}
}

func (s *rawStream) expectEnd(reason pb.ErrorReason) {
	s.t.Helper()
	message, err := s.Recv()
	if errors.Is(err, io.EOF) {
		err = nil
	}
	if message != nil {
		s.t.Fatalf("got %v, want the end of the stream", message)
	}
	expectReason(s.t, "the stream's end", err, reason)
}

func expectReason(t testing.TB, what string, err error, want pb.ErrorReason) {
	t.Helper()
	if pb.ReasonOf(err) != want || want == noError && err != nil {
		t.Errorf("%s: got %v (%v), want %v", what, err, pb.ReasonOf(err), want)
	}
}

func TestASlowSMFDelaysOnlyTheUplinksOfItsUE(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{})
	s := attach(t, c, &pb.Hello{})
	core.Transfer(alice, 0)
	event := s.next().GetEvent()
	core.NFs.Hold(alice)
	for n := range byte(5) {
		s.uplink(uint64(n), apitest.Numbered(alice, n))
	}
	apitest.Receive(t, core.NFs.Held)

	s.uplink(10, apitest.Numbered(bob, 0))
	s.expectReply(10, noError)
	testenv.Must(t, s.Send(&pb.AttachRequest{Id: 11, Kind: &pb.AttachRequest_UpdateSessions{UpdateSessions: &pb.UpdateSessionsRequest{
		UeId: alice, Updates: []*pb.SessionUpdate{{PduSessionId: apitest.Session, UserPlane: pb.UserPlaneState_USER_PLANE_STATE_DEACTIVATED}},
	}}}))
	s.expectReply(11, noError)
	s.ack(&pb.Ack{Delivered: []uint64{event.Id}})
	core.AwaitBacklog(0)
	if got := core.NFs.Numbers(alice); len(got) != 1 {
		t.Fatalf("the SMF has got %v before it answered the first", got)
	}

	core.NFs.Release(alice)
	for n := range uint64(5) {
		s.expectReply(n, noError)
	}
	if got := core.NFs.Numbers(alice); !bytes.Equal(got, []byte{0, 1, 2, 3, 4}) {
		t.Errorf("the SMF got %v", got)
	}
}

func TestAFullQueueRefusesAtOnce(t *testing.T) {
	for name, limits := range map[string]grpcapi.Limits{"of the UE": {QueuePerUE: 2}, "of the stream": {Requests: 3}} {
		t.Run(name, func(t *testing.T) {
			core, _, c := start(t, limits)
			s := attach(t, c, &pb.Hello{})
			core.NFs.Hold(alice)
			for n := range byte(4) {
				s.uplink(uint64(n), apitest.Numbered(alice, n))
			}
			s.expectReply(3, overloaded)
			core.NFs.Release(alice)
			for n := range uint64(3) {
				s.expectReply(n, noError)
			}
			s.uplink(4, apitest.Numbered(alice, 4))
			s.expectReply(4, noError)
			if got := core.NFs.Numbers(alice); !bytes.Equal(got, []byte{0, 1, 2, 4}) {
				t.Errorf("the SMF got %v", got)
			}
		})
	}
}

// refusalCounter counts the requests that the server has refused.
type refusalCounter struct {
	grpcapi.NopObserver
	atomic.Int64
}

func (c *refusalCounter) Failed(method, reason string, _ error) {
	if method == "SendUplink" && reason == "overloaded" {
		c.Add(1)
	}
}

func TestANodeThatDoesNotReadHoldsUpNobodyElse(t *testing.T) {
	core, refused := apitest.NewCore(t), new(refusalCounter)
	replica := core.Serve(grpcapi.Options{Limits: grpcapi.Limits{Requests: 8, CloseTimeout: time.Millisecond}, Observer: refused})
	c := replica.Dial()
	apitest.Establish(t, c, alice)
	deaf := attach(t, replica.Dial(), &pb.Hello{})
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		for deaf.Send(&pb.AttachRequest{Kind: &pb.AttachRequest_Uplink{Uplink: apitest.Numbered(alice, 0)}}) == nil {
			continue
		}
	}()
	testenv.Eventually(t, "more refusals than may be left unread", func() bool { return refused.Load() > 1024 })

	_, err := c.PutUE(t.Context(), &pb.PutUERequest{Ue: apitest.UE(bob, "other")})
	testenv.Must(t, err)
	other := attach(t, c, &pb.Hello{Node: "other"})
	other.uplink(1, apitest.Establishment(bob, "internet"))
	other.expectReply(1, noError)

	deaf.cut()
	apitest.Receive(t, stopped)
	testenv.Must(t, replica.Shutdown(t.Context())) // waits for every handler
}

func TestAReasonIsGivenForARejectOrOnRequest(t *testing.T) {
	_, _, c := start(t, grpcapi.Limits{})
	s := attach(t, c, &pb.Hello{})
	asking := apitest.Numbered(alice, 0)
	asking.IncludeReason = true
	for request, want := range map[*pb.SendUplinkRequest]bool{apitest.Numbered(alice, 0): false, asking: true, apitest.Establishment(bob, "video"): true} {
		s.uplink(1, request)
		if result := s.expectReply(1, noError).GetUplink().Results[0]; (result.Reason != "") != want {
			t.Errorf("for %v got %v", request, result)
		}
	}
}

func TestABadRequestDoesNotEndTheStream(t *testing.T) {
	_, _, c := start(t, grpcapi.Limits{})
	s := attach(t, c, &pb.Hello{Node: "other"})
	s.uplink(1, apitest.Numbered(alice, 0))
	s.expectReply(1, wrongNode)
	s.uplink(2, apitest.Numbered("nobody", 0))
	s.expectReply(2, unknownUE)
	s.uplink(3, &pb.SendUplinkRequest{})
	s.expectReply(3, invalid)
	testenv.Must(t, s.Send(&pb.AttachRequest{Id: 4}))
	s.expectReply(4, invalid)
	s.ack(&pb.Ack{Delivered: []uint64{42}, NotDelivered: []uint64{43}})
	testenv.Must(t, s.CloseSend())
	s.expectEnd(noError)
}

func TestAStreamNeedsAHelloAndRoom(t *testing.T) {
	_, _, c := start(t, grpcapi.Limits{Streams: 1})
	mute := open(t, c)
	mute.uplink(1, apitest.Numbered(alice, 0))
	mute.expectEnd(invalid)
	attach(t, c, &pb.Hello{})
	open(t, c).expectEnd(overloaded)
}

func TestEventsWaitForRoomInTheWindow(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{UnacknowledgedEvents: 2})
	for n := range byte(3) {
		core.Transfer(alice, n)
	}
	s := attach(t, c, &pb.Hello{})
	_, second := s.next().GetEvent(), s.next().GetEvent()
	s.uplink(1, apitest.Numbered(alice, 0))
	s.expectReply(1, noError) // and not the third event
	s.ack(&pb.Ack{Delivered: []uint64{second.Id}})
	if third := s.next().GetEvent(); apitest.NumberOf(third) != 2 {
		t.Errorf("got %v", third)
	}
}

func TestTheNewestStreamGetsWhatWasNotAcknowledged(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{})
	old := attach(t, c, &pb.Hello{})
	core.Transfer(alice, 1)
	core.Transfer(alice, 2)
	first, second := old.next().GetEvent(), old.next().GetEvent()
	old.ack(&pb.Ack{Delivered: []uint64{first.Id}})
	core.AwaitBacklog(1)

	newer := attach(t, core.Serve(grpcapi.Options{}).Dial(), &pb.Hello{})
	if again := newer.next().GetEvent(); again.Id != second.Id {
		t.Errorf("got %v, want %v again", again, second)
	}
	old.expectClosing(pb.ErrorReason_ERROR_REASON_SUPERSEDED)
	old.ack(&pb.Ack{Delivered: []uint64{second.Id}})
	testenv.Must(t, old.CloseSend())
	old.expectEnd(pb.ErrorReason_ERROR_REASON_SUPERSEDED)
	core.AwaitBacklog(1)
}

func TestTheSenderHearsOfAnEventThatWasNotDelivered(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{})
	testenv.Must(t, core.Outbox.Append(t.Context(), uectx.DefaultNode, uectx.Event{
		ID: 7, UE: nf.UEID(alice), Kind: uectx.Downlink, Expires: time.Now().Add(-time.Second),
		Senders: []uectx.Sender{{FailureURI: apitest.FailureURI, MessageID: 7}},
	}))
	s := attach(t, c, &pb.Hello{})
	if failure := apitest.Receive(t, core.NFs.Failures); failure.MessageID != 7 {
		t.Errorf("for the expired event got %+v", failure)
	}
	core.Transfer(alice, 1)
	event := s.next().GetEvent() // and not the expired one
	s.ack(&pb.Ack{NotDelivered: []uint64{event.Id}})
	if failure := apitest.Receive(t, core.NFs.Failures); failure.MessageID != event.Id {
		t.Errorf("for %v got %+v", event, failure)
	}
	core.AwaitBacklog(0)
}

func TestALostStoreAsksForAResync(t *testing.T) {
	core, _, c := start(t, grpcapi.Limits{CloseTimeout: 100 * time.Millisecond})
	first := attach(t, c, &pb.Hello{})
	second := attach(t, c, &pb.Hello{Epoch: first.attached.Epoch})
	core.Outbox.LoseWrites()
	second.expectClosing(pb.ErrorReason_ERROR_REASON_STORE_LOST)
	second.expectEnd(pb.ErrorReason_ERROR_REASON_STORE_LOST) // though the node has not closed its side
	third := attach(t, c, &pb.Hello{Epoch: second.attached.Epoch})
	if first.attached.Resync || second.attached.Resync || !third.attached.Resync {
		t.Errorf("got %v, %v, %v", first.attached, second.attached, third.attached)
	}
}

func TestShutdownAnswersEveryUplink(t *testing.T) {
	core, replica, c := start(t, grpcapi.Limits{CloseTimeout: testenv.Timeout})
	s := attach(t, c, &pb.Hello{})
	core.NFs.Hold(alice)
	s.uplink(1, apitest.Numbered(alice, 1))
	stopped := make(chan error, 1)
	go func() { stopped <- replica.Shutdown(t.Context()) }()
	s.expectClosing(pb.ErrorReason_ERROR_REASON_DRAINING)
	s.uplink(2, apitest.Numbered(alice, 2)) // crossed the notice on the wire
	testenv.Must(t, s.CloseSend())
	apitest.Receive(t, core.NFs.Held)
	core.NFs.Release(alice)
	s.expectReply(1, noError)
	s.expectReply(2, noError)
	s.expectEnd(pb.ErrorReason_ERROR_REASON_DRAINING)
	testenv.Must(t, apitest.Receive(t, stopped))
}

func TestShutdownEndsWithItsContext(t *testing.T) {
	core, replica, c := start(t, grpcapi.Limits{})
	core.NFs.Hold(alice)
	attach(t, c, &pb.Hello{}).uplink(1, apitest.Numbered(alice, 1))
	apitest.Receive(t, core.NFs.Held)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := replica.Shutdown(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// BenchmarkStream measures node, API, relay and rules together, with 128 uplinks in
// flight on known sessions, and an SMF that costs nothing.
func BenchmarkStream(b *testing.B) {
	const inFlight = 128
	_, _, c := start(b, grpcapi.Limits{})
	requests := make([]*pb.AttachRequest, inFlight)
	for i := range requests {
		apitest.Establish(b, c, apitest.SUPI(10+i))
		requests[i] = &pb.AttachRequest{Id: uint64(i), Kind: &pb.AttachRequest_Uplink{Uplink: apitest.Numbered(apitest.SUPI(10+i), 0)}}
	}
	s := attach(b, c, &pb.Hello{})
	for _, request := range requests {
		testenv.Must(b, s.Send(request))
	}
	b.ReportAllocs()
	for b.Loop() {
		message, err := s.Recv()
		if err != nil || message.GetReply().GetUplink() == nil || s.Send(requests[message.GetReply().Id]) != nil {
			b.Fatal(message, err)
		}
	}
}
