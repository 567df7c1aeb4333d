package node

import (
	"errors"
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func TestAnEventOutlastsAnOutage(t *testing.T) {
	redis := redistest.New(t, redistest.Config{})
	options, server := redis.Options(), redis.Masters(t.Context())[0]
	options.Timeout = 50 * time.Millisecond
	n := startOn(t, redistest.Open(t, options), func(*config.NGAP) {})
	lasting := func(d time.Duration) *pb.Event {
		return &pb.Event{UeId: "imsi-001010000000001", ExpireTime: timestamppb.New(time.Now().Add(d)), Kind: &pb.Event_Downlink{Downlink: &pb.Downlink{}}}
	}
	server.Kill()
	outcome := make(chan error)
	go func() { outcome <- n.handleEvent(t.Context(), lasting(time.Hour)) }()
	if err := n.handleEvent(t.Context(), lasting(2*outagePause)); !errors.Is(err, errOutage) {
		t.Errorf("an event that expires meanwhile: got %v", err)
	}
	testenv.Must(t, server.Start(t.Context()))
	if err := <-outcome; !errors.Is(err, errNotConnected) {
		t.Errorf("got %v, which says nothing about the UE", err)
	}
}
