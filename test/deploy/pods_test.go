package deploy

import (
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
	"github.com/amf-router/amf-router/internal/platform/tlsfile/tlstest"
)

const (
	routerPods = "Deployment/amf-router"
	redisPods  = "StatefulSet/amf-router-redis"
	labPods    = "Deployment/amf-router-lab"

	configPath = "/etc/amf-router/config.yaml"
	supi       = "imsi-001010000000001" // that of examples/ue.yaml
	// videoInSlice1 asks for a session on a DNN that this UE has only in another slice.
	videoInSlice1 = "7e00670100062e0501c1ffff120581220101250605766964656f"
)

// longTimeouts keeps a busy machine from looking like an outage.
const longTimeouts = "--set=config.redis.timeout=30s,config.sbi.timeout=30s"

func get(t *testing.T, url string) string {
	t.Helper()
	response, err := http.Get(url)
	testenv.Must(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	testenv.Must(t, err)
	return string(body)
}

// cli runs amf-router in the container.
func (s *sandbox) cli(args ...string) string {
	s.t.Helper()
	return run(s.t, s.exec(append([]string{"amf-router"}, args...)...))
}

func (s *sandbox) putExampleUE() {
	cmd := s.exec("amf-router", "ue", "put", "/dev/stdin")
	cmd.Stdin = strings.NewReader(golden.Read(s.t, filepath.Join(root, "examples/ue.yaml")))
	run(s.t, cmd)
}

func (p *pod) awaitMetric(sample string) {
	p.t.Helper()
	testenv.Eventually(p.t, sample, func() bool {
		return strings.Contains(get(p.t, "http://"+p.address("metrics")+"/metrics"), "\n"+sample+"\n")
	})
}

func TestPods(t *testing.T) {
	testenv.Program(t, "helm")
	binary := testenv.Binary(t)
	for name, test := range map[string]func(*testing.T, string){
		"default values run and are closed to strangers":       testDefaultValues,
		"a changed ConfigMap is taken up unless it is bad":     testReloading,
		"a pod serves while it leaves the Service":             testLeavingTheService,
		"a pod stops cleanly with a node attached":             testStopping,
		"existing Secrets and TLS are used":                    testExistingSecrets,
		"with the node, a UE registers through a gNB":          testWholeAMF,
		"the lab's UEs get sessions and a reject is explained": testLab,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, binary)
		})
	}
}

func testDefaultValues(t *testing.T, binary string) {
	k := newKubelet(t, binary, render(t, "--set=redis.appendfsync=always,config.redis.timeout=5s"))
	redis, router := k.run(redisPods), k.run(routerPods)
	k.helmTest()
	router.putExampleUE()

	const nodeToken = "/secrets/tokens/node-token"
	for token, want := range map[string]string{"": "not authenticated", nodeToken: "not permitted"} {
		if _, err := try(router.exec("amf-router", "ue", "list", "--token-file="+token)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("with the token %q: %v, want %q", token, err, want)
		}
	}
	contains(t, router.cli("send", "--token-file", nodeToken, "--supi", supi, videoInSlice1), "#91")
	contains(t, run(t, command(t, "redis-cli", "-p", k.move("6379"), "ping")), "NOAUTH")

	// Without Redis the router is alive but not ready, and the UE outlasts that.
	redis.Kill()
	router.awaitMetric("amf_router_store_up 0")
	if router.passes(router.spec.Readiness)() {
		t.Error("the router is ready without Redis")
	}
	router.await(t, router.passes(router.spec.Liveness))
	redis.boot()
	router.await(t, router.passes(router.spec.Readiness))
	contains(t, router.cli("ue", "list"), supi)
}

func testReloading(t *testing.T, binary string) {
	const inMemory = "--set=redis.enabled=false,replicaCount=1"
	router := newKubelet(t, binary, render(t, inMemory)).run(routerPods)

	upgraded := render(t, inMemory, valuesFile(t, `config: {policy: {congestion: [{dnn: iot}]}}`)).get(t, "ConfigMap/amf-router").Data["config.yaml"]
	router.put(configPath, upgraded)
	router.awaitMetric("amf_router_congestion_controls 1")

	router.put(configPath, upgraded+"smsf: []\n")
	router.awaitMetric("amf_router_config_last_reload_successful 0")
	contains(t, router.cli("congestion", "list"), "iot")
	contains(t, golden.Read(t, router.logFile), `did you mean \"smsfs\"`)

	router.put(configPath, router.files[configPath])
	router.awaitMetric("amf_router_config_last_reload_successful 1")
	router.awaitMetric("amf_router_congestion_controls 0")
}

func testLeavingTheService(t *testing.T, binary string) {
	router := newKubelet(t, binary, render(t, "--set=redis.enabled=false,replicaCount=1,shutdown.delaySeconds=3600")).run(routerPods)
	testenv.Must(t, router.Signal(syscall.SIGTERM))
	router.await(t, func() bool {
		return strings.Contains(get(t, "http://"+router.address("metrics")+"/readyz"), "stopping")
	})
	router.putExampleUE()
}

func testStopping(t *testing.T, binary string) {
	k := newKubelet(t, binary, render(t, longTimeouts, "--set=shutdown.delaySeconds=0"))
	k.run(redisPods)
	router := k.run(routerPods)
	start(t, router.exec("amf-router", "watch", "--node", "node-1"))
	router.awaitMetric("amf_router_node_streams 1")

	testenv.Must(t, router.Signal(syscall.SIGTERM))
	testenv.Must(t, router.Wait())
	log := golden.Read(t, router.logFile)
	contains(t, log, `"msg":"node detached"`, `"msg":"stopped"`)
	if strings.Contains(log, `"level":"error"`) {
		t.Errorf("the log has an error:\n%s", log)
	}
}

func testExistingSecrets(t *testing.T, binary string) {
	k := newKubelet(t, binary, render(t, longTimeouts, valuesFile(t, `
auth: {existingSecret: tokens, nodes: [{node: gnb-1, key: gnb-1}]}
redis: {existingSecret: password}
tls:
  grpc: {existingSecret: certificate, mutual: true}
  sbi: {existingSecret: certificate, mutual: true}`)))
	for name, o := range k.objects {
		if o.Kind == "Secret" {
			t.Errorf("the chart makes %s", name)
		}
	}
	files := tlstest.NewCA(t).Issue(t, "amf-router")
	k.addSecret("certificate", map[string]string{"tls.crt": golden.Read(t, files.Cert), "tls.key": golden.Read(t, files.Key), "ca.crt": golden.Read(t, files.CA)})
	k.addSecret("tokens", map[string]string{"admin-token": "for operators", "gnb-1": "for the node"})
	k.addSecret("password", map[string]string{"redis-password": `with "quotes" and spaces`})

	k.run(redisPods)
	router := k.run(routerPods)
	k.helmTest()
	// It fails, since no SMF is known.
	findings, _ := try(router.exec("amf-router", "doctor", "--config", configPath, "--tls-ca=/secrets/grpc-tls/ca.crt"))
	contains(t, findings, "answers admin calls", "advertise https://", "leads to this router")
	if _, err := try(router.exec("amf-router", "ue", "list")); err == nil {
		t.Error("the API takes a call in cleartext")
	}
}

func testLab(t *testing.T, binary string) {
	k := newKubelet(t, binary, render(t, longTimeouts, "--set=lab.enabled=true,lab.ues=2"))
	k.run(redisPods)
	router := k.run(routerPods)
	lab := k.run(labPods)
	contains(t, k.helmTest(), "smf-a", "smf-b")
	// Only an SMF's accept, over the SBI and the stream, leads to a user plane.
	lab.await(t, func() bool {
		sessions, _ := try(router.exec("amf-router", "session", "list", "--supi", supi, "--output=json"))
		return strings.Contains(sessions, `"user_plane"`)
	})

	// The commands of docs/kubernetes.md. The UE is busy, so another check may refuse it first.
	lab.await(t, func() bool {
		result, _ := try(router.exec("amf-router", "send", "--supi", supi, videoInSlice1))
		return strings.Contains(result, "#91") && strings.Contains(router.cli("trace", "--supi", supi), `DNN "video" is subscribed in slice 1-000002`)
	})
	contains(t, router.cli("doctor", "--config", configPath, "--supi", supi), "leads to this router", `"video" in slice 1-000002`)
}
