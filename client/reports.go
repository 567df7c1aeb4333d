package client

import (
	"context"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
)

const (
	// maxUnsentSteps bounds the calls of [Node.RecordSteps] that wait to be sent.
	// The last half of the room is for those with a code.
	maxUnsentSteps = 4096
	// untracedRate is about how many of those calls a second the router keeps, after
	// a burst, for UEs without a trace.
	untracedRate, untracedBurst = 100, 1024
	// reportPause lets steps and changes of gNBs gather, so that many share a call.
	reportPause = 10 * time.Millisecond
	// gnbInterval leaves room for a lost report within [pb.GNBReportLifetime].
	gnbInterval = pb.GNBReportLifetime / 3
)

// WantsSteps reports whether the router would keep steps of a UE that have no code.
// A node that asks before each call of [Node.RecordSteps] is spared them when it is busy.
func (n *Node) WantsSteps(ueID string) bool {
	return slices.Contains(*n.traced.Load(), ueID) || n.untracedSteps.Allow()
}

// RecordSteps adds steps to a UE's call flow, which `amf-router trace` shows. The
// router need not know the UE. Give steps that belong together in one call, and
// do not change them afterwards. It never blocks: what the router cannot take is lost.
func (n *Node) RecordSteps(ueID string, steps ...*pb.TraceStep) {
	if len(n.steps) > maxUnsentSteps/2 && !slices.ContainsFunc(steps, func(s *pb.TraceStep) bool { return s.GetCode() != "" }) {
		return
	}
	select {
	case n.steps <- &pb.UESteps{UeId: ueID, Steps: steps}:
	default:
	}
}

// sendSteps runs until ctx ends.
func (n *Node) sendSteps(ctx context.Context) {
	for {
		select {
		case first := <-n.steps:
			if response := report(ctx, n.client.RecordSteps, n.gatherSteps(first)); response != nil {
				n.traced.Store(&response.TracedUeIds)
			}
			if len(n.steps) < pb.MaxUEsWithSteps {
				time.Sleep(reportPause)
			}
		case <-ctx.Done():
			return
		}
	}
}

// gatherSteps returns a request with first, and as many queued steps as fit.
func (n *Node) gatherSteps(first *pb.UESteps) *pb.RecordStepsRequest {
	request := &pb.RecordStepsRequest{Node: n.options.Name}
	for next, size := first, 0; ; next = <-n.steps {
		for _, step := range next.Steps {
			validTexts(step)
		}
		request.Ues = append(request.Ues, next)
		if size += proto.Size(next); len(n.steps) == 0 || len(request.Ues) == pb.MaxUEsWithSteps || size > pb.MaxRequestSize/2 {
			return request
		}
	}
}

// GNBsChanged has [NodeOptions.GNBs] called soon. It never blocks.
func (n *Node) GNBsChanged() {
	select {
	case n.gnbsChanged <- struct{}{}:
	default:
	}
}

// reportGNBs runs until ctx ends, and then reports that the node has none.
func (n *Node) reportGNBs(ctx context.Context) {
	for ticks := time.Tick(gnbInterval); ; time.Sleep(reportPause) {
		select {
		case <-ticks:
		case <-n.gnbsChanged:
		case <-ctx.Done():
			if !n.superseded.Load() { // else the list is that of the newer process
				ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
				defer cancel()
				report(ctx, n.client.ReportGNBs, &pb.ReportGNBsRequest{Node: n.options.Name, SharesUes: n.options.SharesUEs})
			}
			return
		}
		request := &pb.ReportGNBsRequest{Node: n.options.Name, SharesUes: n.options.SharesUEs}
		size := 0
		for _, gnb := range n.options.GNBs() {
			validTexts(gnb)
			if size += proto.Size(gnb); size < pb.MaxRequestSize*9/10 && len(request.Gnbs) < pb.MaxGNBs {
				request.Gnbs = append(request.Gnbs, gnb)
			}
		}
		report(ctx, n.client.ReportGNBs, request)
	}
}

// report makes a call whose failure costs only what operators see. An older router
// does not know it, and a newer one logs what it refuses.
func report[Request, Response any](ctx context.Context, call func(context.Context, Request, ...grpc.CallOption) (Response, error), request Request) Response {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	response, _ := call(ctx, request, grpc.WaitForReady(true))
	return response
}

// validTexts mends the texts of m that are not UTF-8. They may come from a UE or
// a gNB, and one would fail the request for all.
func validTexts(m proto.Message) {
	fields := m.ProtoReflect()
	fields.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		switch {
		case field.Kind() != protoreflect.StringKind:
		case field.IsList():
			for list, i := value.List(), 0; i < list.Len(); i++ {
				if text := list.Get(i).String(); !utf8.ValidString(text) {
					list.Set(i, protoreflect.ValueOfString(strings.ToValidUTF8(text, "\uFFFD")))
				}
			}
		case !utf8.ValidString(value.String()):
			fields.Set(field, protoreflect.ValueOfString(strings.ToValidUTF8(value.String(), "\uFFFD")))
		}
		return true
	})
}
