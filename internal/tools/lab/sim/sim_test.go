package sim_test

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi/model"
	"github.com/amf-router/amf-router/internal/tools/lab/payload"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// The procedures are tested against the router, in test/e2e. These tests are of
// what all NFs share, with an SMSF standing for them.

func startSMSF(t *testing.T, o sim.Options) *sim.SMSF {
	t.Helper()
	smsf, err := sim.StartSMSF(o)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(smsf.Kill)
	return smsf
}

var client = &http.Client{Transport: &http.Transport{DisableKeepAlives: true}}

// put returns the status of a PUT, or 0 if there is no answer.
func put(ctx context.Context, url, body string) int {
	request, _ := http.NewRequestWithContext(ctx, http.MethodPut, url, strings.NewReader(body))
	request.Header.Set("Content-Type", "application/json")
	response, err := client.Do(request)
	if err != nil {
		return 0
	}
	defer response.Body.Close()
	return response.StatusCode
}

func activate(ctx context.Context, smsf *sim.SMSF, ue string) int {
	return put(ctx, smsf.URL()+model.NsmsfSMS+"/ue-contexts/"+ue, `{"accessType":"3GPP_ACCESS"}`)
}

func want[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestFaults(t *testing.T) {
	ctx, smsf := t.Context(), startSMSF(t, sim.Options{})
	smsf.SetFault(sim.Fault{Status: http.StatusForbidden, Operation: "UplinkSMS"})
	want(t, "another operation", activate(ctx, smsf, "a"), http.StatusCreated)

	smsf.SetFault(sim.Fault{Status: http.StatusForbidden, Count: 2})
	for _, status := range []int{http.StatusForbidden, http.StatusForbidden, http.StatusCreated} {
		want(t, "a counted refusal", activate(ctx, smsf, "b"), status)
	}
	smsf.SetFault(sim.Fault{Abort: true})
	want(t, "an abort", activate(ctx, smsf, "c"), 0)
	want(t, "resources", len(smsf.Resources()), 2)
}

func TestHeldRequestsGoOnWhenTheFaultIsReplaced(t *testing.T) {
	for resources, fault := range [][]sim.Fault{{{Hang: true}, {Delay: time.Hour}}, {{AnswerDelay: time.Hour}}} {
		for _, fault := range fault {
			smsf, status := startSMSF(t, sim.Options{}), make(chan int)
			fault.Count = 2
			smsf.SetFault(fault)
			go func() { status <- activate(t.Context(), smsf, "a") }()
			testenv.Eventually(t, "the request to be held", func() bool { return smsf.Fault().Count == 1 && len(smsf.Resources()) == resources })
			smsf.SetFault(sim.Fault{})
			want(t, "status", <-status, http.StatusCreated)
		}
	}
}

func TestARestartLosesWhatAClosedPortKeeps(t *testing.T) {
	ctx, smsf := t.Context(), startSMSF(t, sim.Options{})
	activate(ctx, smsf, "a")
	reopen, err := smsf.ClosePort(ctx)
	want(t, "alive", smsf.Alive(), false)
	want(t, "error", errors.Join(err, reopen()), nil)
	want(t, "after unplugging", activate(ctx, smsf, "a"), http.StatusNoContent)
	want(t, "error", smsf.Restart(), nil)
	want(t, "after a restart", activate(ctx, smsf, "a"), http.StatusCreated)
}

func TestBadRequestsAndCapacity(t *testing.T) {
	ctx, smsf := t.Context(), startSMSF(t, sim.Options{Capacity: 1})
	want(t, "no JSON", put(ctx, smsf.URL()+model.NsmsfSMS+"/ue-contexts/a", "{"), http.StatusBadRequest)
	want(t, "an order, which it does not take", put(ctx, smsf.URL()+sim.ControlPath, "{}"), http.StatusNotFound)
	want(t, "the first", activate(ctx, smsf, "a"), http.StatusCreated)
	want(t, "one too many", activate(ctx, smsf, "b"), http.StatusServiceUnavailable)
}

func TestOrders(t *testing.T) {
	ctx, smsf := t.Context(), startSMSF(t, sim.Options{Controlled: true})
	tell := func(o *sim.Order) string {
		condition, err := sim.SendOrder(ctx, client, smsf.URL(), o)
		if err != nil {
			return err.Error()
		}
		return condition.Order.String()
	}
	want(t, "refuse", tell(&sim.Order{Status: http.StatusForbidden, Operation: "Activate"}), "refuses with 403, only Activate")
	want(t, "status", activate(ctx, smsf, "a"), http.StatusForbidden)
	want(t, "a bad status", tell(&sim.Order{Status: http.StatusOK}), "a refusal has a status from 400 to 599, not 200")
	want(t, "a bad count", tell(&sim.Order{Count: -1}), "a time or a count is negative")
	want(t, "a bad operation", strings.Contains(tell(&sim.Order{Hang: true, Operation: "Activat"}), "Activate, Deactivate, UplinkSMS"), true)
	want(t, "an unknown key", put(ctx, smsf.URL()+sim.ControlPath, `{"dealy":"1s"}`), http.StatusUnprocessableEntity)
	want(t, "after bad orders", tell(nil), "refuses with 403, only Activate")
	want(t, "heal", tell(&sim.Order{}), "healthy")
	want(t, "status", activate(ctx, smsf, "a"), http.StatusCreated)

	want(t, "die", tell(&sim.Order{DieFor: report.Duration(time.Millisecond)}), "dead for 1ms")
	testenv.Eventually(t, "an empty NF", func() bool { return smsf.Alive() && len(smsf.Resources()) == 0 })
}

func TestAnOrderToWhatIsNoSimulator(t *testing.T) {
	other := httptest.NewServer(http.NotFoundHandler())
	defer other.Close()
	if _, err := sim.SendOrder(t.Context(), client, other.URL, nil); err == nil || !strings.Contains(err.Error(), "is no simulator") {
		t.Errorf("got %v", err)
	}
}

func TestCallsGoToTheRoutersInTurn(t *testing.T) {
	ctx, smsf := t.Context(), startSMSF(t, sim.Options{})
	transfer := func() error {
		_, err := smsf.Transfer(ctx, nf.Transfer{UE: "a", PayloadType: nas.SMS, Payload: payload.Opaque})
		return err
	}
	want(t, "without a router", errors.Is(transfer(), sim.ErrNoRouter), true)

	// Other simulators stand in for the routers, and refuse.
	var calls [2]atomic.Int64
	var urls []string
	for i := range calls {
		urls = append(urls, startSMSF(t, sim.Options{Observe: func(sim.Exchange) { calls[i].Add(1) }}).URL())
	}
	want(t, "error", smsf.SetRouters(urls...), nil)
	for range 4 {
		want(t, "a refusal", errors.Is(transfer(), nf.ErrRefused), true)
	}
	want(t, "calls", [2]int64{calls[0].Load(), calls[1].Load()}, [2]int64{2, 2})
}
