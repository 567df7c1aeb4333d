package amf

import (
	"context"
	"errors"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/tools/lab"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

const crowd, crowdsGNBs = 10_000, 10

// quietWorld is one whose exchanges are neither kept nor checked.
func quietWorld(t testing.TB, redis object) *world {
	w := newWorldOf(t, redis, nil, func(w *world) *lab.Core {
		core := get(lab.StartCoreAnywhere(w.config, lab.Options{}))(w)
		t.Cleanup(core.Close)
		return core
	})
	ctx, cancel := context.WithTimeout(t.Context(), 10*testenv.Timeout)
	t.Cleanup(cancel)
	w.ctx = ctx
	w.serve()
	return w
}

// newCrowd returns UEs that are spread over several gNBs.
func (w *world) newCrowd(n int) (ues []*ngran.UE) {
	for range crowdsGNBs {
		w.gnb = w.connect(w.amf, 1)
		for range n / crowdsGNBs {
			ues = append(ues, w.newUE(ngran.UEConfig{SMS: true}))
		}
	}
	return ues
}

// atOnce has all UEs do something, and returns how long the last took.
func (w *world) atOnce(ues []*ngran.UE, do func(*ngran.UE) error) time.Duration {
	w.Helper()
	var (
		all    errgroup.Group
		failed atomic.Int64
	)
	start := time.Now()
	for _, ue := range ues {
		all.Go(func() (err error) {
			if err = do(ue); err != nil {
				failed.Add(1)
			}
			return err
		})
	}
	if err := all.Wait(); err != nil {
		w.Fatalf("%d of %d UEs have failed, the first with: %v", failed.Load(), len(ues), err)
	}
	return time.Since(start)
}

func (w *world) registerAtOnce(ues []*ngran.UE) time.Duration {
	w.Helper()
	return w.atOnce(ues, func(ue *ngran.UE) error {
		for { // on a busy machine the node is overloaded
			if err := ue.Register(w.ctx, nas.InitialRegistration); !errors.Is(err, ngran.ErrBarred) && !errors.Is(err, ngran.ErrReleased) || w.ctx.Err() != nil {
				return err
			}
			time.Sleep(time.Second)
		}
	})
}

func TestACrowdRegistersAtOnce(t *testing.T) {
	n := crowd
	if testenv.Race() || testing.Short() {
		n /= 20
	}
	w := quietWorld(t, object{"url": redistest.Plain(t).URL})
	ues := w.newCrowd(n)
	t.Logf("%d UEs have registered in %v", n, w.registerAtOnce(ues))
	w.becomes("the registrations", func() any {
		return w.amf.metric("amf_router_node_procedures_total", `"registration"`, `"success"`)
	}, float64(n))

	tmsis := map[nas.TMSI]bool{}
	for _, ue := range ues {
		tmsis[ue.State().GUTI.TMSI] = true
		w.equal("SMS is allowed", ue.State().Accept.SMSAllowed, true)
	}
	w.equal("the 5G-TMSIs", len(tmsis), n)
	for tmsi := range tmsis {
		if tmsis[tmsi+1] && tmsis[tmsi+2] {
			w.Fatalf("the 5G-TMSIs count up from %v", tmsi)
		}
	}

	t.Logf("and have gone idle in %v", w.atOnce(ues, func(ue *ngran.UE) error { return ue.GoIdle(w.ctx) }))
	w.becomes("the connections", func() any { return w.amf.metric("amf_router_node_connections") }, 0.0)
	const pooled = 1500.0 // the bounded pools of workers
	w.becomes("the goroutines, at most", func() any { return max(w.amf.metric("go_goroutines"), pooled) }, pooled)
}

// BenchmarkCrowd reports how fast UEs register that all begin at once, and what each costs.
// The lab's gNBs, UEs and NFs share the machine with the AMF and Redis.
func BenchmarkCrowd(b *testing.B) {
	for b.Loop() {
		redis := redistest.New(b, redistest.Config{})
		w := quietWorld(b, object{"url": redis.Options().URL})
		ues, pid := w.newCrowd(crowd), w.amf.running.PID()
		inRedis := func() float64 {
			return get(strconv.ParseFloat(redis.Masters(w.ctx)[0].Info(w.ctx, "used_memory"), 64))(w)
		}
		stored, cpu, rss := inRedis(), get(process.CPU(pid))(w), get(process.PeakRSS(pid))(w)
		b.ReportMetric(crowd/w.registerAtOnce(ues).Seconds(), "registrations/s")
		b.ReportMetric(float64((get(process.CPU(pid))(w)-cpu).Microseconds())/crowd, "AMF-CPU-µs/UE")
		b.ReportMetric(float64(get(process.PeakRSS(pid))(w)-rss)/crowd, "AMF-peak-B/UE")
		w.atOnce(ues, func(ue *ngran.UE) error { return ue.GoIdle(w.ctx) })
		b.ReportMetric((inRedis()-stored)/crowd, "Redis-B/UE")
	}
}
