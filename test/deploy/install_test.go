package deploy

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

func (c *controlPlane) awaitPods(component string, count int) {
	c.t.Helper()
	testenv.Eventually(c.t, "the pods of "+component, func() bool {
		return len(strings.Fields(c.field("pods", ".items[*].metadata.name", "--selector=app.kubernetes.io/component="+component))) == count
	})
}

func TestInstallAndUpgrade(t *testing.T) {
	for _, program := range []string{"etcd", "kube-apiserver", "kube-controller-manager", "kubectl", "helm"} {
		testenv.Program(t, program)
	}
	t.Parallel()
	c := startControlPlane(t, nil)
	testenv.Must(t, c.create(golden.Read(t, "testdata/cluster.yaml")))
	run(t, c.kubectl("wait", "--for=condition=Established", "customresourcedefinitions", "--all"))
	testNewRelease(t, c)
	testUpgradeFromTheRelease(t, c)
}

func testNewRelease(t *testing.T, c *controlPlane) {
	notes := c.helm("install", release, chart)
	contains(t, notes, "amf-router.core.svc:50051", "No SMF is known")
	c.awaitPods("router", 2)
	c.awaitPods("redis", 1)
	contains(t, c.field("persistentvolumeclaims", ".items[*].metadata.name"), "data-amf-router-redis-0")
	testenv.Eventually(t, "the budget to cover both replicas", func() bool {
		return c.field("poddisruptionbudget/amf-router", ".status.expectedPods") == "2"
	})
	testenv.Must(t, c.create(c.helm("get", "hooks", release)))

	// That those pods exist counts only if the namespace refuses a lax one.
	_, err := try(c.kubectl("run", "lax", "--image=lax", `--overrides={"spec":{"serviceAccountName":"amf-router"}}`))
	if err == nil || !strings.Contains(err.Error(), "violates PodSecurity") {
		t.Errorf("a pod without a security context: %v", err)
	}

	secrets := func() string {
		return c.field("secret/amf-router-tokens", ".data") + c.field("secret/amf-router-redis", ".data")
	}
	first := secrets()
	for _, upgrade := range []struct {
		values   string
		restarts bool
	}{
		{`config: {policy: {back_off: 2m}, log: {level: debug}, smfs: [{id: a, url: "http://smf"}]}`, false},
		{`config: {sbi: {timeout: 5s}}`, true},
		{everything, true},
	} {
		before := c.field(routerPods, ".spec.template")
		c.helm("upgrade", release, chart, valuesFile(t, upgrade.values))
		if restarts := c.field(routerPods, ".spec.template") != before; restarts != upgrade.restarts {
			t.Errorf("with %s, pods are replaced: %t", upgrade.values, restarts)
		}
		if secrets() != first {
			t.Errorf("with %s, the tokens or the password changed", upgrade.values)
		}
	}
	c.awaitPods("lab", 1)
	c.awaitPods("redis", 3)
	addresses := run(t, c.kubectl("get", "services", "--output=jsonpath={range .items[*]}{.metadata.name} {.spec.ports[*].name} "+
		"{.spec.externalTrafficPolicy} {.spec.loadBalancerIP}{.spec.externalIPs[*]} {.spec.ports[*].nodePort};{end}"))
	contains(t, addresses, "amf-router-grpc grpc Cluster  30051;", "amf-router-sbi sbi Local 192.0.2.7 ", "amf-router-ngap ngap Local 192.0.2.8 30412;")
	contains(t, c.field(routerPods, ".spec.template.spec['initContainers', 'containers'][*].name"), "wait router capture")
	run(t, c.kubectl("get", "horizontalpodautoscaler/amf-router", "servicemonitor/amf-router", "prometheusrule/amf-router", "configmap/amf-router-dashboard"))

	c.helm("rollback", release, "1")
	c.helm("upgrade", release, chart, "--set=redis.enabled=false,replicaCount=1")
	contains(t, c.field(routerPods, ".spec.strategy"), "Recreate")
	c.helm("uninstall", release)
	if left := c.field("deployments,statefulsets,services,secrets,configmaps,networkpolicies", ".items[*].metadata.name"); left != "" {
		t.Errorf("left behind: %s", left)
	}
}

func testUpgradeFromTheRelease(t *testing.T, c *controlPlane) {
	c.helm("install", release, filepath.Join(exportRelease(t, chartInTree), chartInTree))
	redisPod := c.field(redisPods, ".spec.template")
	const step = "kubectl -n core delete statefulset amf-router-redis --cascade=orphan"
	contains(t, c.helm("upgrade", release, chart, "--reuse-values"), step)
	if c.field(redisPods, ".spec.template") != redisPod {
		t.Error("the upgrade restarts Redis")
	}
	if _, err := try(c.command("helm", "upgrade", release, chart, "--set=redis.sentinel.enabled=true")); err == nil || !strings.Contains(err.Error(), step) {
		t.Errorf("Sentinel before the step: %v", err)
	}

	run(t, c.kubectl(strings.Fields(step)[1:]...))
	if notes := c.helm("upgrade", release, chart, "--reuse-values"); strings.Contains(notes, step) {
		t.Error("the notes still ask for the step")
	}
	contains(t, c.field(redisPods, ".spec.podManagementPolicy"), "Parallel")

	// No pod ever gets ready here, as none does with a mistyped image.
	awaitImage := func(tag string) {
		testenv.Eventually(t, "Redis's pod to have "+tag, func() bool {
			return strings.HasSuffix(c.field("pods", ".items[*].spec.containers[0].image", "--selector=app.kubernetes.io/component=redis"), tag)
		})
	}
	c.helm("upgrade", release, chart, "--set=redis.image.tag=mistyped")
	awaitImage("mistyped")
	c.helm("rollback", release)
	awaitImage("alpine")
}
