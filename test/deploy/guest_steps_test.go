//go:build kubelet

package deploy

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

// slowMachine keeps an emulated processor from looking like an outage.
const slowMachine = `
config: {redis: {timeout: 30s}, sbi: {timeout: 30s}}
shutdown: {delaySeconds: 20}`

// besideTheCore are values of the released chart, for testdata/core.yaml.
const besideTheCore = `
image: {tag: released}
config:
  smfs: [{id: smf-a, url: "http://core:8001", slices: [{snssai: 1, dnns: [internet]}]}]
  udms: [{id: udm-a, url: "http://core:8012"}]`

func TestUnderAKubelet(t *testing.T) {
	released := exportRelease(t)
	c := startCluster(t, released)
	u := &upgrades{cluster: c, releasedChart: filepath.Join(released, chartInTree)}
	for _, step := range []struct {
		name string
		run  func()
	}{
		{"install the released chart", u.install},
		{"upgrade under load", u.upgrade},
		{"delete the router's pods under load", u.deleteRouters},
		{"roll a mistyped Redis image back", u.mistypeRedisImage},
		{"change to Sentinel", u.enableSentinel},
		{"delete the master's pod under load", u.deleteMaster},
		{"uninstall", u.uninstall},
		{"install with the lab, at fixed addresses", c.installLab},
		{"rotate a token", c.rotateToken},
		{"serve a gNB through the SCTP Service", c.enableNode},
		{"change to the node's network, without Redis", c.useHostNetwork},
	} {
		started := time.Now()
		t.Log("STEP", step.name)
		if step.run(); t.Failed() {
			return
		}
		if restarts := c.field("pods", ".items[*].status.containerStatuses[*].restartCount"); strings.Trim(restarts, "0 ") != "" {
			t.Fatalf("containers have been restarted: %s", restarts)
		}
		t.Log("passed in", time.Since(started).Round(time.Second))
	}
}

// deploy installs or upgrades the release, and waits until it has settled.
func (c *cluster) deploy(chart string, flags ...string) (notes string) {
	notes = c.helm(append([]string{"upgrade", "--install", release, chart}, flags...)...)
	c.settle()
	return notes
}

// settle waits until each workload has only its newest pods, and those are ready.
func (c *cluster) settle() {
	for workload := range strings.FieldsSeq(run(c.t, c.kubectl("get", "statefulsets,deployments", "--output=name"))) {
		run(c.t, c.kubectl("rollout", "status", workload, "--timeout="+guestTimeout.String()))
	}
	c.await("old pods to end", func() bool { return c.field("pods", ".items[*].metadata.deletionTimestamp") == "" })
}

func (c *cluster) helmTest() string {
	return c.helm("test", release, "--logs", "--timeout="+guestTimeout.String())
}

// cli runs amf-router in one of the router's pods.
func (c *cluster) cli(args ...string) string {
	return run(c.t, c.kubectl(append([]string{"exec", routerPods, "--container=router", "--", "amf-router"}, args...)...))
}

func (c *cluster) deletePod(name string) {
	run(c.t, c.kubectl("delete", "pod", name, "--timeout="+guestTimeout.String()))
	c.settle()
}

// upgrades takes one release, and the sessions that it had at first, through its steps.
type upgrades struct {
	*cluster
	releasedChart string
	node          *loadNode
	sessions      []string
}

func (u *upgrades) checkSessions() {
	if now := u.node.sessions(); !slices.Equal(now, u.sessions) {
		u.t.Errorf("the sessions were %s, and are %s", u.sessions, now)
	}
}

func (u *upgrades) install() {
	testenv.Must(u.t, u.create(golden.Read(u.t, "testdata/core.yaml")))
	u.deploy(u.releasedChart, valuesFile(u.t, slowMachine), valuesFile(u.t, besideTheCore))
	contains(u.t, u.cli("version"), "released")
	contains(u.t, u.helmTest(), "smf-a")
	u.node = u.attachLoadNode()
	u.sessions = u.node.sessions()
}

func (u *upgrades) upgrade() {
	redis := u.field("pod/amf-router-redis-0", ".metadata.uid")
	if u.node.during(func() { u.deploy(chart, "--reuse-values", "--set=image.tag=dev") }) > 0 {
		u.t.Error("messages have failed")
	}
	if strings.Contains(u.cli("version"), "released") || u.field("pod/amf-router-redis-0", ".metadata.uid") != redis {
		u.t.Error("the router's pods are to be replaced, and Redis's is not")
	}
	u.checkSessions()
	contains(u.t, u.helmTest(), "smf-a")
}

func (u *upgrades) deleteRouters() {
	pods := u.field("pods", ".items[*].metadata.name", "--selector=app.kubernetes.io/component=router")
	failed := u.node.during(func() {
		for pod := range strings.FieldsSeq(pods) { // one of them has the node
			u.deletePod(pod)
		}
	})
	if failed > 0 {
		u.t.Error("messages have failed")
	}
	u.checkSessions()
}

func (u *upgrades) mistypeRedisImage() {
	run(u.t, u.kubectl("delete", redisPods, "--cascade=orphan"))
	u.deploy(chart, "--reuse-values")
	u.helm("upgrade", release, chart, "--reuse-values", "--set=redis.image.tag=7.2-alpin,redis.image.pullPolicy=Never")
	u.await("the image to be missed", func() bool {
		return strings.Contains(u.field("pods", ".items[*].status.containerStatuses[*].state.waiting.reason"), "ErrImageNeverPull")
	})
	u.helm("rollback", release)
	u.settle()
	u.checkSessions()
}

func (u *upgrades) enableSentinel() {
	u.deploy(chart, "--reuse-values", "--set=redis.sentinel.enabled=true,redis.sentinel.downAfterSeconds=15,redis.appendfsync=always")
	u.checkSessions()
}

// master returns the pod of the only server that is one.
func (u *upgrades) master() string {
	var masters []string
	for i := range 3 {
		pod := fmt.Sprint("amf-router-redis-", i)
		role := run(u.t, u.kubectl("exec", pod, "--container=redis", "--",
			"sh", "-c", "REDISCLI_AUTH=$(cat $PASSWORD_FILE) redis-cli role"))
		if strings.HasPrefix(role, "master") {
			masters = append(masters, pod)
		}
	}
	if len(masters) != 1 {
		u.t.Fatalf("the masters are %s", masters)
	}
	return masters[0]
}

// deleteMaster lets messages fail, since there is no master for a while.
func (u *upgrades) deleteMaster() {
	old := u.master()
	u.node.during(func() { u.deletePod(old) })
	if u.master() == old {
		u.t.Errorf("%s has come back as the master", old)
	}
	u.checkSessions()
}

func (u *upgrades) uninstall() {
	u.node.generator.Close()
	u.helm("uninstall", release)
	run(u.t, u.kubectl("delete", "pods,persistentvolumeclaims,services", "--all", "--timeout="+guestTimeout.String()))
}

func (c *cluster) installLab() {
	c.deploy(chart, valuesFile(c.t, slowMachine), valuesFile(c.t, `
replicaCount: 1
lab: {enabled: true, ues: 1}
service: {grpc: {type: NodePort, nodePort: `+grpcNodePort+`}, sbi: {clusterIP: 10.96.0.7}}`))
	contains(c.t, c.helmTest(), "smf-a", "smf-b")
	// The SMFs' accepts come by way of the fixed address.
	c.attachLoadNode().generator.Close()
	contains(c.t, c.cli("doctor", "--config", configPath), "http://10.96.0.7:7777", "leads to this router")
}

func (c *cluster) rotateToken() {
	const token = "a-new-token"
	run(c.t, c.kubectl("patch", "secret/amf-router-tokens", `--patch={"stringData": {"node-token": "`+token+`"}}`))
	conn := c.dial(token)
	c.await("the router to take the token", func() bool {
		_, err := conn.DeleteUE(c.t.Context(), &pb.DeleteUERequest{UeId: "imsi-001018888888888", Node: "load"})
		return client.ReasonOf(err) == pb.ErrorReason_ERROR_REASON_UNKNOWN_UE
	})
}

// runGNB takes UEs from registration to deregistration, with a session.
func (c *cluster) runGNB(n2 string) {
	objects := write(c.t, filepath.Join(c.t.TempDir(), "gnb.yaml"), fmt.Sprintf(golden.Read(c.t, "testdata/gnb.yaml"), n2))
	run(c.t, c.kubectl("create", "--filename", objects))
	var phase string
	c.await("the gNB's run", func() bool {
		phase = c.field("pod/gnb", ".status.phase")
		return phase == "Succeeded" || phase == "Failed"
	})
	if phase == "Failed" {
		c.t.Fatal(run(c.t, c.kubectl("logs", "gnb")))
	}
	run(c.t, c.kubectl("delete", "--filename", objects))
}

func (c *cluster) enableNode() {
	c.deploy(chart, "--reuse-values", "--set=lab.enabled=false,ngap.enabled=true,config.nrf.url=http://nrf:8000")
	c.runGNB("sctp://amf-router-ngap:38412")
}

func (c *cluster) useHostNetwork() {
	c.deploy(chart, "--reuse-values", valuesFile(c.t, `
hostNetwork: true
redis: {enabled: false}
extraVolumes: [{name: shared, emptyDir: {}}]
initContainers:
  - name: first
    image: docker.io/library/redis:7.2-alpine
    command: [sh, -c, echo from the init container >/shared/note]
    volumeMounts: [{name: shared, mountPath: /shared}]
sidecars:
  - name: beside
    image: docker.io/library/redis:7.2-alpine
    command: [sh, -c, trap exit TERM; sleep 1d & wait]
    volumeMounts: [{name: shared, mountPath: /shared}]`))
	contains(c.t, run(c.t, c.kubectl("exec", routerPods, "--container=beside", "--", "cat", "/shared/note", "/proc/net/sctp/eps")),
		"from the init container", "38412", "10.0.2.15")
	c.runGNB("sctp://10.0.2.15:38412")
}
