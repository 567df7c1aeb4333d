package scenario

import (
	"context"
	"errors"
	"net/http"
	"slices"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/router/grpcapi/convert"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Live is the driver that starts a [lab.Lab] for each case. It brings the case
// about, and sends its uplinks, through the service's own interfaces. No node
// takes the UE's events, so nothing happens but what the steps say.
type Live struct {
	// Redis returns the store for a case. Without it, that is memory.
	Redis func() config.Redis
	// Wrap puts middleware round each NF.
	Wrap func(http.Handler) http.Handler
}

type liveRouter struct {
	*lab.Lab
	ueID        string
	smfRecorder smfRecorder
	cleanups    []func()
}

// Start implements [Driver].
func (d Live) Start(ctx context.Context, c *Case) (_ Router, err error) {
	r := new(liveRouter)
	defer func() {
		if err != nil {
			err = errors.Join(err, r.Close())
		}
	}()
	cfg, options := *c.Config, lab.Options{Wrap: d.Wrap, OnSBI: r.smfRecorder.onSBI, Observer: &r.smfRecorder}
	if d.Redis != nil {
		options.Redis = d.Redis()
	}
	if c.Given.Overload {
		cfg.Limits.UplinksInFlight = hungUplinks + 1
	}
	if c.Given.NRFDown {
		if options.NRF, err = r.startBrokenNRF(); err != nil {
			return nil, err
		}
	}
	if r.Lab, err = lab.Start(ctx, &cfg, options); err != nil {
		return nil, err
	}
	return r, r.setUp(ctx, c)
}

var faults = map[Failure]sim.Fault{
	NotFound: {Status: http.StatusNotFound, Cause: "CONTEXT_NOT_FOUND"},
	Refused:  {Status: http.StatusInternalServerError, Cause: "SYSTEM_FAILURE"},
	NoAnswer: {Abort: true},
}

func (r *liveRouter) Uplink(ctx context.Context, step *Step) (_ []Observation, err error) {
	repairs, err := r.failNFs(ctx, step.NFFailure)
	defer func() {
		for _, repair := range repairs {
			err = errors.Join(err, repair())
		}
	}()
	if err != nil {
		return nil, err
	}
	r.smfRecorder.take()
	response, err := r.Client.SendUplink(ctx, &pb.SendUplinkRequest{
		UeId: r.ueID, Access: convert.AccessToProto(step.Access), Message: &pb.SendUplinkRequest_Octets{Octets: step.Uplink.Octets},
	})
	if err = errors.Join(err, response.GetError().Err()); err != nil {
		return nil, err
	}
	told := r.smfRecorder.take()
	observations := make([]Observation, len(response.Results))
	for i, result := range report.ResultsFromProto(response.Results, step.Uplink.Octets) {
		observations[i] = Observation{result, &told[i]}
	}
	return observations, nil
}

// failNFs has every NF fail, and returns how to undo that.
func (r *liveRouter) failNFs(ctx context.Context, failure Failure) (repairs []func() error, err error) {
	for _, server := range r.All {
		switch failure {
		case "":
		case Unreachable:
			reopen, err := server.ClosePort(ctx)
			if repairs = append(repairs, reopen); err != nil {
				return repairs, err
			}
		default:
			before := server.Fault()
			server.SetFault(faults[failure])
			repairs = append(repairs, func() error { server.SetFault(before); return nil })
		}
	}
	return repairs, nil
}

func (r *liveRouter) Sessions(ctx context.Context) ([]nas.PDUSessionID, error) {
	response, err := r.Client.Admin.ListSessions(ctx, &pb.ListSessionsRequest{UeId: r.ueID})
	return convert.Each(response.GetSessions(), func(s *pb.Session) nas.PDUSessionID { return nas.PDUSessionID(s.PduSessionId) }), err
}

func (r *liveRouter) Close() (err error) {
	if r.Lab != nil {
		err = r.Lab.Close()
	}
	for _, cleanup := range slices.Backward(r.cleanups) {
		cleanup()
	}
	return err
}
