package n2load

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/tools/amf"
	"github.com/amf-router/amf-router/internal/tools/lab/load"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
)

// The places of the NFs in the core.
const ausf, smf = 1, 4

var pace = load.Pace{InFlight: 4, Timeout: testenv.Timeout}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// connected returns a generator round an AMF in this process, and UEs.
func connected(t *testing.T, limits string, ues int) (*Generator, []*ngran.UE) {
	t.Parallel()
	dir, sbi := must(os.MkdirTemp("", "n2load")), must(process.FreeAddr()) // short enough for a socket's path
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	g := must(Start(Options{
		N2: "unix://" + filepath.Join(dir, "n2.sock"), SBI: "http://" + sbi, NRF: "127.0.0.1:0", GNBs: 2,
		TAI: nas.TAI{PLMN: nas.PLMN{MCC: "001", MNC: "01"}, TAC: 1}, SNSSAI: nas.NewSNSSAI(1, nas.NoSD), DNN: "internet",
	}))
	t.Cleanup(g.Close)
	cfg := must(routerconfig.Parse("amf.yaml", fmt.Appendf(nil, `{plmn: {mcc: "001", mnc: "01"}, nrf: {url: %q},
  ngap: {listen: [%q], tacs: [1], slices: [1], limits: {%s}}, sbi: {listen: %q, timeout: %v},
  grpc: {listen: "127.0.0.1:0"}, metrics: {listen: "127.0.0.1:0"}}`, g.NRFURL(), g.N2, limits, sbi, testenv.Timeout)))
	running := must(amf.Start(t.Context(), cfg, service.Options{Log: io.Discard}))
	t.Cleanup(func() { _ = running.Shutdown(context.Background()) })
	ctx, cancel := context.WithTimeout(t.Context(), testenv.Timeout)
	defer cancel()
	if algorithms, err := g.Connect(ctx, "imsi-001010000000000"); err != nil || algorithms != "NIA2, NEA2" {
		t.Fatal(algorithms, err)
	}
	return g, must(g.NewUEs("imsi-001010000000001", ues))
}

func TestEachProcedureIsCountedWithItsCalls(t *testing.T) {
	g, ues := connected(t, "", 20)
	if runtime.GOOS == "linux" {
		g.PIDs = []int{os.Getppid()} // which is quiet, as this process is not
	}
	calls := map[Procedure]map[string]float64{
		Registration: {"Authenticate": 1, "Confirm5GAKA": 1, "RegisterAMF": 1}, Establishment: {"CreateSMContext": 1, "UpdateSMContext": 1},
		Message: {"UpdateSMContext": 1}, Release: {"UpdateSMContext": 1}, ServiceRequest: {"UpdateSMContext": 2}, Deregistration: {"ReleaseSMContext": 1},
	}
	for _, p := range Procedures {
		r := must(g.Run(t.Context(), p, ues, pace, nil))
		maps.DeleteFunc(r.Calls, func(operation string, _ float64) bool { return calls[p][operation] == 0 })
		if r.Succeeded != 20 || r.Latency.P50 <= 0 || !maps.Equal(r.Calls, calls[p]) || len(r.Processes) != len(g.PIDs) {
			t.Errorf("%s: %+v", p, r)
		}
	}
}

func TestAFailureEndsTheRun(t *testing.T) {
	g, ues := connected(t, "", 20)
	must(g.Run(t.Context(), Registration, ues, pace, nil))
	must(g.Run(t.Context(), Establishment, ues, pace, nil))
	g.core.All[smf].SetFault(sim.Fault{Status: http.StatusInternalServerError})
	r, err := g.Run(t.Context(), Message, ues, load.Pace{InFlight: 4, Timeout: 200 * time.Millisecond}, nil)
	if !errors.As(err, new(*load.Failure)) || r.Succeeded != 0 || r.Failed < 1 || r.Failed > 4 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestAllUEsOfAStormRegisterInTheEnd(t *testing.T) {
	g, ues := connected(t, "unauthenticated_ues: 40", 100)
	g.core.All[ausf].SetFault(sim.Fault{Delay: 200 * time.Millisecond})
	timers := StormTimers{T3510: testenv.Timeout, T3511: 500 * time.Millisecond, MaxT302: time.Second, Window: time.Second}
	r := must(g.Storm(t.Context(), ues, timers, nil))
	s := r.Storm
	if r.Succeeded != 100 || s.OverloadStarts == 0 || s.Barred+s.Shed == 0 || s.Emergencies != 1 || s.EmergenciesRefused > 0 {
		t.Errorf("got %+v\n%+v", r, s)
	}
}

func TestNoPlainCongestionRejectFollowsAFaultOfTheAUSF(t *testing.T) {
	g, ues := connected(t, "", 2)
	g.core.All[ausf].SetFault(sim.Fault{Status: http.StatusServiceUnavailable})
	r, err := g.Storm(t.Context(), ues, StormTimers{T3510: testenv.Timeout, Window: time.Second}, nil)
	if err == nil || !strings.Contains(err.Error(), "all 5 attempts") || r.Storm.Shed != 10 || r.Storm.PlainCongestion > 0 {
		t.Errorf("got %+v, %v", r.Storm, err)
	}
}
