package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/tools/lab/sim"
	"github.com/amf-router/amf-router/internal/tools/remote"
)

func TestDoctorCommand(t *testing.T) {
	t.Setenv("AMF_ROUTER_ADDR", "")
	smf, err := sim.StartSMF(sim.Options{}, sim.SMFPolicy{})
	if err != nil {
		t.Fatal(err)
	}
	defer smf.Kill()
	path := filepath.Join(t.TempDir(), "config.yaml")
	text := fmt.Appendf(nil, `{plmn: {mcc: "001", mnc: "01"}, grpc: {listen: "127.0.0.1:0"},
 sbi: {listen: "127.0.0.1:0", timeout: 30s}, smfs: [{id: smf-a, url: %q}]}`, smf.URL())
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ args, stdout, err string }{
		{"-c FILE", "SMF smf-a at " + smf.URL() + ": answers", ""},
		{"-c FILE -o json", `{"healthy":true,"findings":[{"check":"config","status":"warning"`, ""},
		{"-c FILE --supi imsi-001010000000001", "UNHEALTHY", "1 of 6 checks failed"},
		{"-c FILE --addr 127.0.0.1:0 -o json", `{"check":"service","status":"failed"`, "1 of 5 checks failed"},
		{"", "", "--config FILE"},
	} {
		var stdout strings.Builder
		root, args := newRootCommand(), []string{"doctor"}
		for arg := range strings.FieldsSeq(c.args) {
			args = append(args, strings.Replace(arg, "FILE", path, 1))
		}
		root.SetArgs(args)
		root.SetOut(&stdout)
		err := root.ExecuteContext(t.Context())
		if (err != nil) != (c.err != "") || !strings.Contains(fmt.Sprint(err), c.err) || !strings.Contains(stdout.String(), c.stdout) {
			t.Errorf("%s: got the error %v and\n%s\nwant %q and %q", c.args, err, &stdout, c.err, c.stdout)
		}
	}
}

func TestDoctorFindsTheServiceInItsConfiguration(t *testing.T) {
	cfg := &routerconfig.GRPC{Listen: "0.0.0.0:50052", Admin: routerconfig.Admin{TokenFile: "admin-token"}}
	cfg.TLS.Cert = "cert.pem"
	want := remote.Endpoint{Addr: "127.0.0.1:50052", Credentials: client.Credentials{TokenFile: "admin-token", TLS: true}}
	if got := ownService(remote.Endpoint{Addr: defaultAddr}, cfg); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
