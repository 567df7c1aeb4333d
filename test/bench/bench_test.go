package main

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/sbi"
	"github.com/amf-router/amf-router/internal/sbi/nfclient"
)

// TestMain lets the test binary serve as the SMF and the relay.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && (os.Args[1] == smfRole || os.Args[1] == relayRole) {
		main()
		return
	}
	os.Exit(m.Run())
}

func TestSmallRunsGiveEveryFigure(t *testing.T) {
	testenv.Program(t, "redis-server")
	if runtime.GOOS != "linux" {
		testenv.Missing(t, "needs Linux")
	}
	binary := testenv.Binary(t)
	for _, c := range []struct{ name, args, keys string }{
		{"router", "-ues 200 -many-ues 2000 -rounds 1 -span 200ms", "cpu_ratio cpu_ratio_16 establishment_ratio p99_ratio scale_ratio redis_bytes_per_ue rss_mb redis_cpu_us"},
		{"peers", "peers -ues 20 -rounds 1 -p99=false -against " + binary, "against_message_ratio ours_registration_cpu_us apart_establishment_cpu_us redis_service_request_cpu_us"},
		{"storm", "storm -ues 99 -gnbs 2 -onset 0", "storm_registered storm_rss_mb"},
		{"scale", "scale -few-ues 50 -many-ues 500 -ues 20 -rounds 1", "scale_ratio idle_ue_bytes idle_ue_redis_bytes copied_ue_redis_bytes"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			var out strings.Builder
			if err := run(t.Context(), append(strings.Fields(c.args), "-binary", binary), &out); err != nil {
				t.Fatalf("%v\n%s", err, &out)
			}
			lines := strings.Split(strings.TrimSpace(out.String()), "\n")
			var got map[string]float64
			if err := json.Unmarshal([]byte(lines[len(lines)-1]), &got); err != nil {
				t.Fatalf("%v\n%s", err, &out)
			}
			for key := range strings.FieldsSeq(c.keys) {
				if got[key] <= 0 {
					t.Errorf("%s is %v", key, got[key])
				}
			}
		})
	}
}

func TestTheRelayPostsWhatTheRouterDoes(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	requests := make(chan string, 2)
	server := sbi.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		requests <- strings.Join([]string{r.Proto, r.Method, r.URL.Path, r.Header.Get("Content-Type"), string(body)}, "\n")
		w.WriteHeader(http.StatusNoContent)
	}), sbi.ServerOptions{})
	defer server.Close()
	go func() { _ = server.Serve(listener) }()
	url, n1 := "http://"+listener.Addr().String(), []byte{0x2e, 1, 1, 0xcc}

	transport, err := sbi.NewClient(sbi.Options{Timeout: testenv.Timeout})
	if err != nil {
		t.Fatal(err)
	}
	defer transport.Close()
	sm := nf.SMContext{Reference: nf.Reference(reference(url, firstReference))}
	if _, err := nfclient.New(transport, nf.AMF{}, url).UpdateSMContext(context.Background(), sm, &nf.UpdateSMContext{N1: n1}); err != nil {
		t.Fatal(err)
	}
	if err := newBareRelay(url).post(n1); err != nil {
		t.Fatal(err)
	}
	if router, relay := <-requests, <-requests; router != relay {
		t.Errorf("the router sends\n%q\nand the relay\n%q", router, relay)
	}
}
