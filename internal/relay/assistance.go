package relay

import (
	"context"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/routing"
)

// withReleaseAssistance sends data, and acts on what the UE said about the
// data to come (TS 24.501 5.4.5.2.3 h2).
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
	case ddx == nas.DDXNoFurtherData && forwarded && !j.hadDownlink:
		return j.changeUE(ctx, func(d *draft) error {
			if len(d.Waiting) > 0 || len(d.Events) > 0 {
				return errUnchanged
			}
			d.emit(uectx.Event{Kind: uectx.ReleaseConnection, Access: j.uplink.Access})
			return nil
		})
	}
	return nil
}

func (j *routingJob) expectOneDownlink(ctx context.Context, expected bool) error {
	return j.changeUE(ctx, func(d *draft) error {
		d.ReleaseAfterDownlink = expected
		return nil
	})
}
