package n2load

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/amf-router/amf-router/internal/tools/lab/load"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Result is that of one procedure. CPU and Calls are for each success.
type Result struct {
	Procedure Procedure `json:"procedure"`
	load.Report
	// CPU is the user and system time of all processes, in microseconds.
	CPU       float64 `json:"cpu_us,omitempty"`
	Processes []Cost  `json:"processes,omitempty"`
	// Calls are the SBI requests in either direction, by operation.
	Calls map[string]float64 `json:"sbi_calls"`
	Storm *StormReport       `json:"storm,omitempty"`
}

// Cost is one process's share of the CPU time, and its resident memory afterwards.
type Cost struct {
	PID int     `json:"pid"`
	CPU float64 `json:"cpu_us"`
	RSS int64   `json:"rss_bytes"`
}

// DescribeCalls gives the number of SBI calls, and their operations.
func (r *Result) DescribeCalls() string {
	var names []string
	for _, operation := range slices.Sorted(maps.Keys(r.Calls)) {
		if n := r.Calls[operation]; n != 1 {
			operation = fmt.Sprintf("%g × %s", n, operation)
		}
		names = append(names, operation)
	}
	return strings.TrimSuffix(fmt.Sprintf("%.3g: %s", sum(slices.Collect(maps.Values(r.Calls))), strings.Join(names, ", ")), ": ")
}

// Block implements [report.Item].
func (r *Result) Block() report.Block {
	b := r.Report.Block()
	b.Title, b.Subtitle = strings.ReplaceAll(string(r.Procedure), "_", " "), fmt.Sprintf("%.0f/s", r.PerSecond)
	if r.Succeeded > 0 {
		b.Add("SBI calls", r.DescribeCalls())
	}
	if len(r.Processes) > 0 {
		b.Add("CPU", fmt.Sprintf("%.0f µs each", r.CPU))
	}
	for _, p := range r.Processes {
		b.Add("process", fmt.Sprintf("%d: %.0f µs each, %.0f MB resident", p.PID, p.CPU, float64(p.RSS)/1e6))
	}
	if r.Storm != nil {
		r.Storm.describe(&b)
	}
	return b
}

// Results are those of a whole run.
type Results struct {
	Algorithms string    `json:"algorithms"`
	Procedures []*Result `json:"procedures"`
}

// Block implements [report.Item].
func (all *Results) Block() report.Block {
	b := report.Block{Title: "Measured", Subtitle: "with " + all.Algorithms}
	for _, r := range all.Procedures {
		b.Children = append(b.Children, r.Block())
	}
	return b
}
