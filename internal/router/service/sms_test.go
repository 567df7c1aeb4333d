package service_test

import (
	"net/http"
	"strings"
	"testing"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/router/grpcapi/apitest"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
)

func TestANodeLearnsWhetherSMSIsAllowed(t *testing.T) {
	subscribed, barred, unlucky := apitest.SUPI(1), apitest.SUPI(2), apitest.SUPI(3)
	site, calls := labtest.NewSite(t), make(chan string, 16)
	smsf := site.Serve(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case strings.HasSuffix(r.URL.Path, barred):
			w.WriteHeader(http.StatusForbidden)
		case strings.HasSuffix(r.URL.Path, unlucky):
			w.WriteHeader(http.StatusServiceUnavailable)
		default:
			calls <- r.Method
			w.WriteHeader(http.StatusNoContent)
		}
	}), nil)
	site.StartRouter(site.Configure(`smsfs: [{id: smsf-a, url: "http://%s"}]`, smsf), service.Options{})
	node := apitest.RunNode(t, client.New(site.Router.Conn()), client.NodeOptions{})

	for supi, code := range map[string]string{subscribed: "", barred: "smsf_refused", unlucky: "smsf_failed"} {
		site.Must(node.PutUE(t.Context(), &pb.PutUERequest{Ue: apitest.UE(supi, "")}))
		sms, err := node.ActivateSMS(t.Context(), supi)
		if allowed := code == ""; err != nil || sms.Code != code || sms.Allowed != allowed || (sms.Smsf == "smsf-a") != allowed {
			t.Errorf("%s: got %v, %v, want code %q", supi, sms, err, code)
		}
	}
	again := apitest.UE(subscribed, "")
	again.Smsf = "smsf-a"
	site.Must(node.PutUE(t.Context(), &pb.PutUERequest{Ue: again}))
	site.Must(node.DeleteUE(t.Context(), &pb.DeleteUERequest{UeId: subscribed}))
	if first, second := apitest.Receive(t, calls), apitest.Receive(t, calls); first != http.MethodPut || second != http.MethodDelete {
		t.Errorf("the SMSF got %s and %s, want one activation and its end", first, second)
	}
}
