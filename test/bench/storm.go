package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"slices"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/tools/lab/n2load"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// stormRun fails if a UE does not get registered, an emergency is refused, or a #22 is not protected.
func stormRun(flags *flag.FlagSet) wholeAMFRun {
	const gnbs = "100"
	size := flags.Int("ues", 100_000, "the number of UEs")
	timers := n2load.RealTimers
	flags.DurationVar(&timers.Onset, "onset", timers.Onset, "the time within which all UEs begin")
	flags.Lookup("gnbs").DefValue, _ = gnbs, flags.Set("gnbs", gnbs)
	return func(ctx context.Context, s *site) (figures, error) {
		a, err := s.startOurs(ctx, "ours", s.binary, false)
		if err != nil {
			return nil, err
		}
		ues, err := a.newUEs(*size)
		if err != nil {
			return nil, err
		}
		result, err := a.Storm(ctx, ues, timers, nil)
		if result == nil {
			return nil, err
		}
		peak, peakErr := process.PeakRSS(a.PIDs[0])
		if err = cmp.Or(err, peakErr, report.NewPrinter(s.out, false).Print(result)); err != nil {
			return nil, err
		}
		r := result.Storm
		if r.EmergenciesRefused > 0 || r.PlainCongestion > 0 {
			return nil, fmt.Errorf("%d attempts of emergencies have failed, and %d rejects with #22 were not protected", r.EmergenciesRefused, r.PlainCongestion)
		}
		all := figures{
			single("storm_registered", 0, float64(result.Succeeded)),
			single("storm_seconds", 0, result.Seconds),
			single("storm_overload_starts", 0, float64(r.OverloadStarts)),
			single("storm_barred", 0, float64(r.Barred)),
			single("storm_shed", 0, float64(r.Shed)),
			single("storm_timed_out", 0, float64(r.TimedOut)),
			single("storm_rss_mb", 0, float64(peak)/1e6),
		}
		if len(r.Goodput) > 0 {
			all = append(all, single("storm_peak_per_second", 0, slices.Max(r.Goodput)), single("storm_goodput_loss", 0.2, 1-r.GoodputRatio()))
		}
		return all, nil
	}
}
