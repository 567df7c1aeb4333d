package redistest

import (
	"strconv"
	"testing"
	"time"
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
	theirs, ours := servers(), processCPU()
	b.ReportAllocs()
	b.ResetTimer()
	return func() {
		b.StopTimer()
		if used := processCPU() - ours; used > 0 {
			b.ReportMetric(float64(used)/float64(b.N), "cpu-ns/op")
		}
		b.ReportMetric(float64(servers()-theirs)/float64(b.N), "redis-cpu-ns/op")
	}
}
