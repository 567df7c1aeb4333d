package deploy

import (
	"crypto/rand"
	"fmt"
	"net"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/platform/tlsfile/tlstest"
)

// controlPlane is etcd, an API server and the controllers that make pods, on
// loopback. Until it has a node, pods are admitted and then stay pending.
type controlPlane struct {
	t          *testing.T
	address    string        // of the API server
	tls        tlsfile.Files // what it shows to clients and to kubelets
	token      string
	kubeconfig string
}

const kubeconfig = `
apiVersion: v1
kind: Config
clusters: [{name: test, cluster: {server: "https://%s", certificate-authority: %q, tls-server-name: localhost}}]
users: [{name: test, user: {token: %s}}]
contexts: [{name: test, context: {cluster: test, user: test, namespace: %s}}]
current-context: test`

// startControlPlane takes further controllers, and further flags of the API server.
func startControlPlane(t *testing.T, controllers []string, flags ...string) *controlPlane {
	dir, address, token := t.TempDir(), freeAddr(t), rand.Text()
	host, port, _ := net.SplitHostPort(address)
	tls := tlstest.NewCA(t).Issue(t, "kube-apiserver")
	c := &controlPlane{t, address, tls, token, write(t, filepath.Join(dir, "kubeconfig"), fmt.Sprintf(kubeconfig, address, tls.CA, token, namespace))}

	apiServer := start(t, command(t, "kube-apiserver", append(flags,
		"--etcd-servers="+startEtcd(t), "--bind-address="+host, "--advertise-address="+host, "--secure-port="+port,
		"--tls-cert-file="+tls.Cert, "--tls-private-key-file="+tls.Key, "--endpoint-reconciler-type=none",
		"--token-auth-file="+write(t, filepath.Join(dir, "tokens"), token+",admin,admin,system:masters"), "--authorization-mode=RBAC",
		"--service-account-issuer=test", "--service-account-key-file="+tls.Cert, "--service-account-signing-key-file="+tls.Key,
		"--kubelet-client-certificate="+tls.Cert, "--kubelet-client-key="+tls.Key, "--kubelet-preferred-address-types=Hostname",
		"--service-cluster-ip-range=10.96.0.0/24")...))
	apiServer.await(t, process.Listens(address))
	apiServer.await(t, func() bool { return c.kubectl("get", "--raw=/readyz").Run() == nil })

	controllers = append(controllers, "deployment", "replicaset", "statefulset", "disruption", "garbagecollector")
	start(t, c.command("kube-controller-manager", "--secure-port=0", "--leader-elect=false",
		"--controllers="+strings.Join(controllers, ","), "--flex-volume-plugin-dir="+dir))
	return c
}

func startEtcd(t *testing.T) (url string) {
	url, peers := "http://"+freeAddr(t), "http://"+freeAddr(t)
	start(t, command(t, "etcd", "--data-dir="+t.TempDir(), "--unsafe-no-fsync",
		"--listen-client-urls="+url, "--advertise-client-urls="+url,
		"--listen-peer-urls="+peers, "--initial-advertise-peer-urls="+peers, "--initial-cluster=default="+peers,
	)).await(t, process.Answers(url+"/health"))
	return url
}

func (c *controlPlane) command(program string, args ...string) *exec.Cmd {
	return command(c.t, program, append([]string{"--kubeconfig=" + c.kubeconfig}, args...)...)
}

func (c *controlPlane) kubectl(args ...string) *exec.Cmd {
	return c.command("kubectl", append([]string{"--cache-dir=" + filepath.Dir(c.kubeconfig)}, args...)...)
}

// helm fails the test if the API server has a warning, as it has for a workload
// that breaks Pod Security, an unknown field or a deprecated API.
func (c *controlPlane) helm(args ...string) string {
	c.t.Helper()
	output, err := c.command("helm", args...).CombinedOutput()
	if err != nil || strings.Contains(string(output), "Warning") {
		c.t.Fatalf("helm %s: %v\n%s", args, err, output)
	}
	return string(output)
}

func (c *controlPlane) create(objects string) error {
	cmd := c.kubectl("create", "--filename=-")
	cmd.Stdin = strings.NewReader(objects)
	_, err := try(cmd)
	return err
}

// field returns a JSONPath of an object, or of a list.
func (c *controlPlane) field(object, path string, flags ...string) string {
	c.t.Helper()
	return run(c.t, c.kubectl(append([]string{"get", object, "--output=jsonpath={" + path + "}"}, flags...)...))
}
