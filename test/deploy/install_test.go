package deploy

import (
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
	c := startControlPlane(t)
	testenv.Must(t, c.create(golden.Read(t, "testdata/cluster.yaml")))
	run(t, c.kubectl("wait", "--for=condition=Established", "customresourcedefinitions", "--all"))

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
	run(t, c.kubectl("get", "horizontalpodautoscaler/amf-router", "servicemonitor/amf-router", "prometheusrule/amf-router", "configmap/amf-router-dashboard"))

	c.helm("rollback", release, "1")
	c.helm("upgrade", release, chart, "--set=redis.enabled=false,replicaCount=1")
	c.helm("uninstall", release)
	if left := c.field("deployments,statefulsets,services,secrets,configmaps,networkpolicies", ".items[*].metadata.name"); left != "" {
		t.Errorf("left behind: %s", left)
	}
}
