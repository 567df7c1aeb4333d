package grpcapi

import (
	"context"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/router/relay"
)

// uplinkWork is, in one allocation, all that an uplink with one payload needs.
type uplinkWork struct {
	uplink   relay.Uplink
	invalid  error // on a stream, what read has found, until the uplink's turn
	payloads [1]nas.Payload
}

// uplinkAnswer is the same for its answer.
type uplinkAnswer struct {
	response pb.SendUplinkResponse
	results  [1]*pb.Result
	first    resultSpace
}

// resultSpace is a result with the parts that it usually has.
type resultSpace struct {
	result  pb.Result
	session pb.SessionRef
}

// read checks a request, and splits its message into payloads.
func (w *uplinkWork) read(who caller, request *pb.SendUplinkRequest) (err error) {
	var r convert.Reader
	u := &w.uplink
	u.Access = r.Access(request.Access)
	var message nas.ULNASTransport
	fields := request.GetFields()
	if fields != nil {
		message = r.ULNASTransport(fields)
	} else if len(r.Octets("octets", request.GetOctets(), 0, convert.MaxNASLength)) == 0 {
		r.Fail("message", "needs octets or fields")
	}
	if u.UE, u.Node, err = who.subject(&r, request); err != nil {
		return err
	}
	if fields != nil {
		u.Payloads = message.AppendPayloads(w.payloads[:0])
		return nil
	}
	u.Payloads, err = nas.AppendPayloads(w.payloads[:0], request.GetOctets())
	return err
}

// sendUplink routes a message that has been read, and leaves the answer in a.response.
func (s *Server) sendUplink(ctx context.Context, w *uplinkWork, a *uplinkAnswer, includeReason bool) error {
	results, err := s.relay.SendUplink(ctx, &w.uplink)
	if err != nil {
		if len(results) == 0 {
			return err
		}
		a.response.Error = s.fail(pb.RouterService_SendUplink_FullMethodName, err)
	}
	a.fill(results, includeReason)
	return nil
}

func (a *uplinkAnswer) fill(results []relay.Result, includeReason bool) {
	a.response.Results = a.results[:0]
	for i := range results {
		space := &a.first
		if i > 0 {
			space = new(resultSpace)
		}
		a.response.Results = append(a.response.Results, space.fill(&results[i], includeReason))
	}
}

func (space *resultSpace) fill(r *relay.Result, includeReason bool) *pb.Result {
	m := &space.result
	convert.SetDecision(m, &r.Decision, includeReason)
	m.PayloadContainerType = pb.PayloadContainerType(r.Payload.PayloadContainerType)
	m.Downlink, m.N2 = convert.DownlinkToProto(r.Downlink), convert.N2ToProto(r.N2)
	m.SessionOutcome, m.SmCause = string(r.SessionOutcome), uint32(r.SMCause)
	if r.Session != 0 {
		m.Session = &space.session
		m.Session.PduSessionId, m.Session.Generation, m.Session.Snssai = uint32(r.Session), r.Generation, convert.SNSSAIToProto(r.SNSSAI)
	}
	return m
}
