//go:build kubelet

package deploy

import (
	"flag"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

var (
	guestFolder = flag.String("guest", "", "the `folder` that .ci/fetch-kubelet-guest has filled")
	keepFor     = flag.Duration("keep", 0, "how long the cluster stays after a failure, for kubectl")
)

const (
	// guestTimeout bounds each wait. It is generous, since the processor may be emulated.
	guestTimeout = 10 * time.Minute
	// apiServerInGuest exists only in QEMU's own network.
	apiServerInGuest = "10.0.2.100:6443"
	grpcNodePort     = "30051"
	// The second line spares the emulator work: with random addresses it would
	// translate each library again for each process, and other clocks are devices.
	kernelOptions = "console=ttyS0 quiet panic=-1 no_timer_check root=/dev/nvme0n1 rootwait rw init=/init " +
		"norandmaps tsc=reliable mitigations=off init_on_alloc=0 audit=0"
)

// A cluster is a control plane on loopback, and one node in a QEMU guest. The
// kubelet and containerd run only there. The guest reaches the API server and nothing else.
type cluster struct {
	*controlPlane
	guest daemon
	grpc  string // the loopback address that leads to grpcNodePort
}

// startCluster gives the node the images of the current tree and of the released one.
func startCluster(t *testing.T, releasedTree string) *cluster {
	node := filepath.Join(t.TempDir(), "node")
	run(t, command(t, "cp", "--archive", filepath.Join(*guestFolder, "node"), node))
	testenv.Must(t, os.CopyFS(node, os.DirFS("testdata/guest")))
	buildImages(t, releasedTree, filepath.Join(node, "images"))

	c := &cluster{grpc: freeAddr(t), controlPlane: startControlPlane(t,
		[]string{"endpointslice", "persistentvolume-binder", "pvc-protection", "serviceaccount"},
		"--feature-gates=MutatingAdmissionPolicy=true", "--runtime-config=admissionregistration.k8s.io/v1beta1=true")}
	testenv.Must(t, c.create(golden.Read(t, "testdata/slow-probes.yaml")))
	start(t, c.command("kube-scheduler", "--secure-port=0", "--leader-elect=false"))
	write(t, filepath.Join(node, "etc/kubernetes/ca.crt"), golden.Read(t, c.tls.CA))
	write(t, filepath.Join(node, "etc/kubernetes/kubeconfig"), fmt.Sprintf(kubeconfig, apiServerInGuest, "/etc/kubernetes/ca.crt", c.token, namespace))
	c.boot(node)
	t.Cleanup(func() {
		if t.Failed() {
			state, _ := try(c.kubectl("get", "pods"))
			warnings, _ := try(c.kubectl("events", "--types=Warning"))
			t.Logf("%s\n%s\nKUBECONFIG=%s lasts for %v", state, warnings, c.kubeconfig, *keepFor)
			time.Sleep(*keepFor)
		}
	})

	c.await("the node", func() bool {
		return c.field("nodes", `.items[*].status.conditions[?(@.type=="Ready")].status`) == "True"
	})
	// No controller watches the node's health, which an emulated processor would put in doubt.
	run(t, c.kubectl("taint", "node", "localhost", "node.kubernetes.io/not-ready-"))
	run(t, c.kubectl("create", "namespace", namespace))
	for i := range 4 {
		testenv.Must(t, c.create(fmt.Sprintf(localVolume, i)))
	}
	return c
}

// localVolume is of a kind to which the kubelet applies a pod's fsGroup.
const localVolume = `
apiVersion: v1
kind: PersistentVolume
metadata: {name: volume-%d}
spec:
  capacity: {storage: 2Gi}
  accessModes: [ReadWriteOnce]
  local: {path: /volumes/%[1]d}
  nodeAffinity: {required: {nodeSelectorTerms: [{matchExpressions: [{key: kubernetes.io/hostname, operator: Exists}]}]}}`

// boot starts the guest with this folder as its root file system. The node is
// named localhost, so the API server finds its kubelet at a forwarded port.
func (c *cluster) boot(node string) {
	t, disk, kubelet := c.t, filepath.Join(c.t.TempDir(), "disk"), freeAddr(c.t)
	run(t, command(t, "mke2fs", "-q", "-t", "ext4", "-O", "^has_journal", "-d", node, disk, "4G"))
	_, kubeletPort, _ := net.SplitHostPort(kubelet)
	network := []string{
		"user,model=virtio-net-pci,restrict=on,ipv6=off",
		"hostfwd=tcp:" + kubelet + "-:" + kubeletPort,
		"hostfwd=tcp:" + c.grpc + "-:" + grpcNodePort,
		"guestfwd=tcp:" + apiServerInGuest + "-cmd:" + filepath.Join(node, "bin/busybox") + " nc " + strings.Replace(c.address, ":", " ", 1),
	}
	c.guest = start(t, command(t, "nice", "-n", "5", testenv.Program(t, "qemu-system-x86_64"),
		"-nodefaults", "-display", "none", "-no-reboot", "-smp", "1", "-cpu", "Nehalem", "-m", "3G",
		// Its clock counts instructions, so on a busy machine it runs slow, and no timeout in it expires for that.
		"-icount", "shift=1",
		"-chardev", "stdio,id=log,mux=on", "-serial", "chardev:log", "-device", "virtio-serial-pci", "-device", "virtconsole,chardev=log",
		"-drive", "if=none,id=root,format=raw,cache=unsafe,file="+disk, "-device", "nvme,serial=root,drive=root",
		"-nic", strings.Join(network, ","), "-kernel", filepath.Join(*guestFolder, "vmlinuz"),
		"-append", kernelOptions+" kubelet_port="+kubeletPort))
	t.Logf("the guest's console is in %s; KUBECONFIG=%s", c.guest.logFile, c.kubeconfig)
}

// await polls seldom, to leave the processor to the guest.
func (c *cluster) await(what string, holds func() bool) {
	c.t.Helper()
	for deadline := time.After(guestTimeout); !holds(); {
		select {
		case <-c.guest.Exited():
			c.t.Fatalf("the guest has ended, before %s", what)
		case <-deadline:
			c.t.Fatalf("gave up waiting for %s", what)
		case <-time.After(2 * time.Second):
		}
	}
}

// buildImages writes an archive of each image to a folder. That of Redis has
// the name of the chart's default, and like it has busybox for a shell.
func buildImages(t *testing.T, releasedTree, folder string) {
	b := newBuildah(t)
	b.makeImage(root)
	b.makeImage(releasedTree, "IMAGE=localhost/amf-router:released", "VERSION=released")

	redisImage := render(t).get(t, redisPods).pod().Containers[0].Image
	redis := b.run("from", "scratch")
	b.run("copy", redis, filepath.Join(*guestFolder, "redis"), "/")
	b.run("config", "--env=PATH=/bin", redis)
	b.run("commit", redis, redisImage)

	pause := b.run("from", "scratch")
	b.run("copy", pause, filepath.Join(*guestFolder, "node/bin/busybox"), "/sleep")
	b.run("config", `--entrypoint=["/sleep", "365d"]`, pause)
	b.run("commit", pause, "localhost/pause:latest")

	testenv.Must(t, os.Mkdir(folder, 0o755))
	for i, image := range []string{"localhost/amf-router:dev", "localhost/amf-router:released", redisImage, "localhost/pause:latest"} {
		b.run("push", "--quiet", image, fmt.Sprintf("docker-archive:%s/%d.tar:%s", folder, i, image))
	}
}
