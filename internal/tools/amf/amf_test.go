package amf_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/node"
	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/tools/amf"
	"github.com/amf-router/amf-router/internal/tools/lab/ngran"
)

func configuration(t *testing.T) *routerconfig.Config {
	t.Helper()
	cfg, err := routerconfig.Parse("amf.yaml", fmt.Appendf(nil, `
plmn: {mcc: "001", mnc: "01"}
grpc: {listen: "127.0.0.1:0"}
sbi: {listen: "127.0.0.1:0"}
metrics: {listen: "127.0.0.1:0"}
ngap: {listen: ["unix://%s"], tacs: [1], slices: [1]}`, filepath.Join(t.TempDir(), "n2")))
	testenv.Must(t, err)
	return cfg
}

func connect(t *testing.T, address string, tac nas.TAC) (*ngran.GNB, error) {
	tai := nas.TAI{PLMN: nas.PLMN{MCC: "001", MNC: "01"}, TAC: tac}
	return ngran.Connect(t.Context(), address, ngran.GNBConfig{ID: uint32(tac), TAI: tai, Slices: []nas.SNSSAI{nas.NewSNSSAI(1, nas.NoSD)}})
}

func get(t *testing.T, url string) (status int, body string) {
	t.Helper()
	response, err := http.Get(url)
	testenv.Must(t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	testenv.Must(t, err)
	return response.StatusCode, string(text)
}

// expectNode wants a node that is ready, takes a gNB and serves its callback,
// and that closes N2 when it is stopped.
func expectNode(t *testing.T, n2, metrics, apiRoot string, stop func(context.Context) error) {
	t.Helper()
	testenv.Eventually(t, "readiness", process.Answers("http://"+metrics+"/readyz"))
	gnb, err := connect(t, n2, 1)
	testenv.Must(t, err)
	defer gnb.Close()
	if _, text := get(t, "http://"+metrics+"/metrics"); !strings.Contains(text, "\namf_router_node_gnbs 1\n") {
		t.Error("the metrics do not count the gNB")
	}
	_, path, _ := strings.Cut(node.CallbackPattern, "/")
	if status, body := get(t, apiRoot+"/"+strings.Replace(path, "{supi}", "imsi-001010000000001", 1)); status != http.StatusMethodNotAllowed {
		t.Errorf("a GET of the callback: %d %s", status, body)
	}
	testenv.Must(t, stop(t.Context()))
	<-gnb.Lost()
}

func TestRouterAndNodeInOneProcess(t *testing.T) {
	a, err := amf.Start(t.Context(), configuration(t), service.Options{})
	testenv.Must(t, err)
	expectNode(t, a.N2Addresses()[0], a.MetricsAddr(), a.SBIURL(), a.Shutdown)
}

func TestANodeAloneIsReadyOnceItHasARouter(t *testing.T) {
	cfg := configuration(t)
	address, err := process.FreeAddr()
	testenv.Must(t, err)
	cfg.GRPC.Listen = address
	api, err := client.Dial(address)
	testenv.Must(t, err)
	defer api.Close()
	n, err := amf.StartNode(t.Context(), cfg, amf.NodeOptions{Router: api})
	testenv.Must(t, err)
	if status, body := get(t, "http://"+n.MetricsAddr()+"/readyz"); status != http.StatusServiceUnavailable {
		t.Errorf("without a router: %d %s", status, body)
	}

	router, err := service.Start(t.Context(), cfg, service.Options{})
	testenv.Must(t, err)
	defer router.Shutdown(t.Context()) //nolint:errcheck // not what is tested
	expectNode(t, n.N2Addresses()[0], n.MetricsAddr(), n.CallbackURL(), n.Shutdown)
}

func TestStartsThatFail(t *testing.T) {
	expect := func(err error, want string) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	cfg := configuration(t)
	cfg.NGAP.Listen = []string{"unix://" + filepath.Join(t.TempDir(), "missing", "n2")}
	_, err := amf.Start(t.Context(), cfg, service.Options{})
	expect(err, "ngap.listen")

	cfg.NGAP = nil
	_, err = amf.StartNode(t.Context(), cfg, amf.NodeOptions{})
	expect(err, "no ngap section")
}

func TestManualListsTheNodesMetrics(t *testing.T) {
	a, err := amf.Start(t.Context(), configuration(t), service.Options{})
	testenv.Must(t, err)
	defer a.Shutdown(t.Context()) //nolint:errcheck // not what is tested
	if _, err := connect(t, a.N2Addresses()[0], 2); err == nil {
		t.Fatal("a gNB of another tracking area is accepted")
	}
	names := func(pattern, text string) (found []string) {
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
			found = append(found, match[1]+" "+match[2])
		}
		return slices.Sorted(slices.Values(found))
	}
	_, metrics := get(t, "http://"+a.MetricsAddr()+"/metrics")
	served := names(`# TYPE (amf_router_node_\w+) (\w+)`, metrics)
	listed := names("\n\\| `(amf_router_node_\\w+)` \\| (\\w+)", golden.Read(t, testenv.InProject(t, "docs/metrics.md")))
	if !slices.Equal(served, listed) {
		t.Errorf("served: %q\nlisted: %q", served, listed)
	}
}
