package redistest

import (
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/process"
)

// Meter starts a benchmark's measurement. The function that it returns reports
// the CPU time per operation of this process, and that of the masters.
func (r *Redis) Meter(b *testing.B) (report func()) {
	servers := func() (used time.Duration) {
		for _, master := range r.Masters(b.Context()) {
			for _, field := range []string{"used_cpu_user", "used_cpu_sys"} {
				seconds, _ := strconv.ParseFloat(master.Info(b.Context(), field), 64)
				used += time.Duration(seconds * float64(time.Second))
			}
		}
		return used
	}
	theirs := servers()
	ours, _ := process.CPU(os.Getpid())
	b.ReportAllocs()
	b.ResetTimer()
	return func() {
		b.StopTimer()
		if used, err := process.CPU(os.Getpid()); err == nil {
			b.ReportMetric(float64(used-ours)/float64(b.N), "cpu-ns/op")
		}
		b.ReportMetric(float64(servers()-theirs)/float64(b.N), "redis-cpu-ns/op")
	}
}
