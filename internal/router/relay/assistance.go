package relay

import (
	"context"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/routing/lifecycle"
)

// withReleaseAssistance sends data, and acts on what the UE said about the
// data to come (TS 24.501 5.4.5.2.3 h2). That holds only for the connection
// on which it was said.
func (j *routingJob) withReleaseAssistance(ctx context.Context, result *Result, send func(context.Context, *Result) error) error {
	ddx := result.Decision.ReleaseAssistance
	if ddx == nas.DDXSingleDownlink {
		// Stored first, since that downlink may overtake the NF's answer.
		if err := j.expectOneDownlink(ctx, true); err != nil {
			return err
		}
	}
	if err := send(ctx, result); err != nil {
		return err
	}
	switch forwarded := result.Decision.Outcome == routing.Forwarded; {
	case ddx == nas.DDXSingleDownlink && !forwarded:
		return j.expectOneDownlink(ctx, false)
	case ddx == nas.DDXNoFurtherData && forwarded:
		j.noFurtherData = true
	}
	return nil
}

// releaseConnectionIfDone follows the last payload of an uplink, since the
// answer to any of them is a reason to keep the connection. The data has gone
// by now, so a failure here does not fail the uplink.
func (j *routingJob) releaseConnectionIfDone(ctx context.Context, results []Result) {
	if !j.noFurtherData || j.admission.hadDownlink {
		return
	}
	for i := range results {
		if r := &results[i]; len(r.Downlink) > 0 || !r.N2.IsZero() || r.Decision.Operation == routing.CreateSMContext {
			return
		}
	}
	err := j.changeUE(ctx, func(d *transaction) error {
		if len(d.Waiting) > 0 || len(d.Events) > 0 || d.Connection != j.admission.connection {
			return errUnchanged
		}
		d.Emit(uectx.Event{Kind: uectx.ReleaseConnection, Access: j.uplink.Access})
		return nil
	})
	if err != nil {
		j.note(lifecycle.EventDropped, j.uplink.UE, "the release of the connection was not stored: %v", err)
	}
}

func (j *routingJob) expectOneDownlink(ctx context.Context, expected bool) error {
	return j.changeUE(ctx, func(d *transaction) error {
		if expected && d.Connection != j.admission.connection {
			return errUnchanged
		}
		d.ReleaseAfterDownlink = expected
		return nil
	})
}
