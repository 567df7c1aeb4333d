package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
	"google.golang.org/grpc/status"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// maxCodes bounds the kinds of failure that are told apart.
const maxCodes = 64

// Report is the result of a run. Rate and latency are those of the successes.
type Report struct {
	Succeeded int64 `json:"succeeded"`
	Failed    int64 `json:"failed"`
	// Unsent is how many messages of a fixed rate were still due when the run ended.
	Unsent    int64     `json:"unsent,omitempty"`
	Seconds   float64   `json:"seconds"`
	PerSecond float64   `json:"per_second"`
	Latency   Latency   `json:"latency_us,omitzero"`
	Errors    []Failure `json:"errors,omitempty"` // the commonest first
}

// Latency is in microseconds, to three digits.
type Latency struct {
	P50  int64 `json:"p50"`
	P99  int64 `json:"p99"`
	P999 int64 `json:"p99_9"`
	Max  int64 `json:"max"`
}

// Failure is one way in which messages have failed.
type Failure struct {
	// Code is that of the router's decision or error; or timeout, stream_broken,
	// no_accept or wrong_answer.
	Code    string `json:"code"`
	Count   int64  `json:"count"`
	Example string `json:"example"`
}

func (f *Failure) Error() string { return report.Safe(f.Example + " (" + f.Code + ")") }

// Err returns the commonest failure, or nil.
func (r *Report) Err() error {
	if len(r.Errors) == 0 {
		return nil
	}
	return &r.Errors[0]
}

// Block implements [report.Item].
func (r *Report) Block() report.Block {
	b := report.Block{Title: fmt.Sprintf("%.0f messages/s", r.PerSecond), Style: report.Good}
	b.Add("answered", fmt.Sprintf("%d rightly, in %.1f s", r.Succeeded, r.Seconds))
	if r.Succeeded > 0 {
		in := func(us int64) time.Duration { return report.Rounded(time.Duration(us) * time.Microsecond) }
		b.Add("latency", fmt.Sprintf("p50 %v, p99 %v, p99.9 %v, max %v", in(r.Latency.P50), in(r.Latency.P99), in(r.Latency.P999), in(r.Latency.Max)))
	}
	if r.Unsent > 0 {
		b.AddStyled(report.Caution, "unsent", fmt.Sprintf("%d were still due at the end", r.Unsent))
	}
	b.Add("failed", fmt.Sprint(r.Failed))
	for _, f := range r.Errors {
		b.Style = report.Bad
		b.AddStyled(report.Bad, "error", fmt.Sprintf("%d × %s: %s", f.Count, f.Code, f.Example))
	}
	return b
}

// tally counts a run's exchanges. It is safe for concurrent use.
type tally struct {
	done, failed atomic.Int64

	mu        sync.Mutex
	latencies *hdrhistogram.Histogram
	failures  map[string]*Failure
}

func newTally() *tally {
	return &tally{latencies: hdrhistogram.New(1, 2*MaxDuration.Microseconds(), 3), failures: map[string]*Failure{}}
}

func (t *tally) add(latency time.Duration, err error) {
	t.done.Add(1)
	t.mu.Lock()
	defer t.mu.Unlock()
	if err == nil {
		_ = t.latencies.RecordValue(latency.Microseconds()) // no run is long enough to exceed its range
		return
	}
	t.failed.Add(1)
	f := classify(err)
	if t.failures[f.Code] == nil && len(t.failures) >= maxCodes {
		f.Code = "other"
	}
	if t.failures[f.Code] == nil {
		t.failures[f.Code] = &f
	}
	t.failures[f.Code].Count++
}

func classify(err error) Failure {
	if f, ok := errors.AsType[*Failure](err); ok {
		return *f
	}
	code := status.Code(err).String()
	switch reason := client.ReasonOf(err); {
	case reason != pb.ErrorReason_ERROR_REASON_UNSPECIFIED:
		code = strings.TrimPrefix(reason.String(), "ERROR_REASON_")
	case errors.Is(err, context.DeadlineExceeded):
		code = "timeout"
	case errors.Is(err, client.ErrStreamBroken):
		code = "stream_broken"
	}
	return Failure{Code: strings.ToLower(code), Example: status.Convert(err).Message()}
}

// report is called when all exchanges have ended.
func (t *tally) report(elapsed time.Duration) *Report {
	h := t.latencies
	r := &Report{
		Succeeded: h.TotalCount(), Failed: t.failed.Load(), Seconds: elapsed.Seconds(), PerSecond: float64(h.TotalCount()) / elapsed.Seconds(),
		Latency: Latency{P50: h.ValueAtPercentile(50), P99: h.ValueAtPercentile(99), P999: h.ValueAtPercentile(99.9), Max: h.Max()},
	}
	for _, f := range t.failures {
		r.Errors = append(r.Errors, *f)
	}
	slices.SortFunc(r.Errors, func(a, b Failure) int { return cmp.Or(cmp.Compare(b.Count, a.Count), cmp.Compare(a.Code, b.Code)) })
	return r
}
