package deploy

import (
	"encoding/base64"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// kubelet runs the pods of a manifest as local processes.
type kubelet struct {
	*loopback
	objects manifest
}

// newKubelet routes each Service's ports to the pods that it selects.
func newKubelet(t *testing.T, binary string, objects manifest) *kubelet {
	k := &kubelet{newLoopback(t, binary), objects}
	for _, service := range objects {
		for _, workload := range objects {
			if service.Kind != "Service" || !selects(service.Spec.Selector, workload.Spec.Template.Metadata.Labels) {
				continue
			}
			for _, port := range service.Spec.Ports {
				target := portNamed(t, &workload.pod().Containers[0], port.TargetPort)
				k.route(service.Metadata.Name, port.Port, target)
				k.route(service.Metadata.Name+"."+namespace+".svc", port.Port, target)
			}
		}
	}
	return k
}

func portNamed(t *testing.T, c *containerSpec, name string) int {
	t.Helper()
	for _, port := range c.Ports {
		if port.Name == name {
			return port.Port
		}
	}
	t.Fatalf("the container has no port named %q", name)
	return 0
}

// A pod has one container.
type pod struct {
	*sandbox
	daemon
	spec *containerSpec
}

// create mounts a pod's volumes, but starts nothing.
func (k *kubelet) create(workload string) *pod {
	spec := k.objects.get(k.t, workload).pod()
	only := &spec.Containers[0]
	c := container{argv: slices.Concat(only.Command, only.Args), env: k.environment(only), files: map[string]string{}}
	if only.Command == nil {
		c.argv = slices.Insert(c.argv, 0, "amf-router") // the image's entry point
	}
	for _, variable := range c.env {
		name, value, _ := strings.Cut(variable, "=")
		for i := range c.argv {
			c.argv[i] = strings.ReplaceAll(c.argv[i], "$("+name+")", value)
		}
	}
	for _, mount := range only.Mounts {
		c.mounts = append(c.mounts, mount.Path)
		for name, content := range k.volume(spec, mount.Name) {
			c.files[path.Join(mount.Path, name)] = content
		}
	}
	return &pod{sandbox: k.sandbox(c), spec: only}
}

func (k *kubelet) environment(c *containerSpec) (env []string) {
	for _, variable := range c.Env {
		value := variable.Value
		if from := variable.From.Secret; from != nil {
			value = k.secret(from.Name)[from.Key]
		}
		env = append(env, variable.Name+"="+value)
	}
	return env
}

// volume returns the files of a volume. A claim or an emptyDir has none.
func (k *kubelet) volume(spec *podSpec, name string) map[string]string {
	for _, volume := range spec.Volumes {
		switch {
		case volume.Name != name:
		case volume.ConfigMap.Name != "":
			return k.objects.get(k.t, "ConfigMap/"+volume.ConfigMap.Name).Data
		case volume.Secret.Name != "":
			return k.secret(volume.Secret.Name)
		}
	}
	return nil
}

func (k *kubelet) secret(name string) map[string]string {
	files := map[string]string{}
	for key, encoded := range k.objects.get(k.t, "Secret/"+name).Data {
		content, err := base64.StdEncoding.DecodeString(encoded)
		testenv.Must(k.t, err)
		files[key] = string(content)
	}
	return files
}

// addSecret adds a Secret that the user has made.
func (k *kubelet) addSecret(name string, files map[string]string) {
	secret := &object{Data: map[string]string{}}
	for key, content := range files {
		secret.Data[key] = base64.StdEncoding.EncodeToString([]byte(content))
	}
	k.objects["Secret/"+name] = secret
}

// run starts a workload's pod, and waits until all its probes pass.
func (k *kubelet) run(workload string) *pod {
	p := k.create(workload)
	p.boot()
	return p
}

// helmTest runs the pod of `helm test`, and returns its output.
func (k *kubelet) helmTest() string {
	p := k.create("Pod/amf-router-test")
	return run(k.t, p.exec(p.argv...))
}

func (p *pod) boot() {
	p.daemon = p.start()
	for _, check := range []*probe{p.spec.Startup, p.spec.Liveness, p.spec.Readiness} {
		if check != nil {
			p.await(p.t, p.passes(check))
		}
	}
}

func (p *pod) address(port string) string { return p.listen(portNamed(p.t, p.spec, port)) }

func (p *pod) passes(check *probe) func() bool {
	switch {
	case check.HTTP != nil:
		return process.Answers("http://" + p.address(check.HTTP.Port) + check.HTTP.Path)
	case check.TCP != nil:
		return process.Listens(p.address(check.TCP.Port))
	}
	return p.succeeds(check.Exec.Command...)
}
