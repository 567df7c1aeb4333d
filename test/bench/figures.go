package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"
)

// figure is a result. Its key is kept for good.
type figure struct {
	key    string
	target float64   // the most that it should be; zero: it has none
	values []float64 // one for each round, in ascending order
}

// over returns a figure that has a value for each of some rounds.
func over[Round any](rounds []Round, key string, target float64, of func(Round) float64) figure {
	f := figure{key: key, target: target}
	for _, r := range rounds {
		f.values = append(f.values, of(r))
	}
	slices.Sort(f.values)
	return f
}

func single(key string, target, value float64) figure { return figure{key, target, []float64{value}} }

type figures []figure

func summarise(rounds []round, redisBytesPerUE float64, peakRSS int64) figures {
	return figures{
		over(rounds, "cpu_ratio", 1.25, func(r round) float64 { return r.router.cpu / r.relay.cpu }),
		over(rounds, "cpu_ratio_16", 1.3, func(r round) float64 { return r.router16.cpu / r.relay16.cpu }),
		over(rounds, "establishment_ratio", 4, func(r round) float64 { return r.establishment.cpu / r.relay.cpu }),
		over(rounds, "p99_ratio", 2, func(r round) float64 { return r.routerPaced.p99 / r.relayPaced.p99 }),
		over(rounds, "scale_ratio", 1.2, func(r round) float64 { return r.large.cpu / r.router.cpu }),
		single("redis_bytes_per_ue", 1024, redisBytesPerUE),
		single("rss_mb", 150, float64(peakRSS)/1e6),
		over(rounds, "router_cpu_us", 0, func(r round) float64 { return r.router.cpu }),
		over(rounds, "router_cpu_us_16", 0, func(r round) float64 { return r.router16.cpu }),
		over(rounds, "router_establishment_cpu_us", 0, func(r round) float64 { return r.establishment.cpu }),
		over(rounds, "relay_cpu_us", 0, func(r round) float64 { return r.relay.cpu }),
		over(rounds, "relay_cpu_us_16", 0, func(r round) float64 { return r.relay16.cpu }),
		over(rounds, "redis_cpu_us", 0, func(r round) float64 { return r.router.redisCPU }),
		over(rounds, "redis_cpu_us_16", 0, func(r round) float64 { return r.router16.redisCPU }),
		over(rounds, "redis_establishment_cpu_us", 0, func(r round) float64 { return r.establishment.redisCPU }),
		over(rounds, "router_per_second", 0, func(r round) float64 { return r.router.rate }),
		over(rounds, "relay_per_second", 0, func(r round) float64 { return r.relay.rate }),
		over(rounds, "router_p99_us", 0, func(r round) float64 { return r.routerPaced.p99 }),
		over(rounds, "relay_p99_us", 0, func(r round) float64 { return r.relayPaced.p99 }),
	}
}

// worst returns, under another key, the figure with the highest median.
func (all figures) worst(key string) figure {
	f := slices.MaxFunc(all, func(a, b figure) int { return cmp.Compare(a.median(), b.median()) })
	f.key = key
	return f
}

func (f figure) median() float64 {
	n := len(f.values)
	return (f.values[(n-1)/2] + f.values[n/2]) / 2
}

// write prints a table, and then the medians as one line of JSON. A missed target
// is a result, not an error.
func (all figures) write(out io.Writer) error {
	medians := map[string]float64{}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\nFIGURE\tMEDIAN\tLEAST\tMOST\tTARGET")
	for _, f := range all {
		medians[f.key] = math.Round(f.median()*1000) / 1000
		verdict := ""
		if f.target > 0 {
			verdict = fmt.Sprint(f.target, map[bool]string{true: ": holds", false: ": MISSED"}[f.median() <= f.target])
		}
		fmt.Fprintf(table, "%s\t%.2f\t%.2f\t%.2f\t%s\n", f.key, f.median(), f.values[0], f.values[len(f.values)-1], verdict)
	}
	if err := table.Flush(); err != nil {
		return err
	}
	return json.NewEncoder(out).Encode(medians)
}
