package deploy

import (
	"errors"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

const (
	release   = "amf-router"
	namespace = "core"
)

// object has the fields that the tests read, of any kind of Kubernetes object.
type object struct {
	Kind     string
	Metadata metadata
	Data     map[string]string
	Spec     struct {
		podSpec  `yaml:",inline"`
		Template struct {
			Metadata metadata
			Spec     podSpec
		}
		Selector map[string]any
		Ports    []struct {
			Name, Protocol string
			Port           int
			TargetPort     string `yaml:"targetPort"`
		}
		Ingress []struct{ From, Ports []map[string]any }
		Groups  []ruleGroup
	}
}

type metadata struct {
	Name   string
	Labels map[string]string
}

type podSpec struct {
	Containers []containerSpec
	Volumes    []struct {
		Name      string
		ConfigMap struct{ Name string } `yaml:"configMap"`
		Secret    struct {
			Name string `yaml:"secretName"`
		}
	}
}

type containerSpec struct {
	Image         string
	Command, Args []string
	Env           []struct {
		Name, Value string
		From        struct {
			Secret *struct{ Name, Key string } `yaml:"secretKeyRef"`
		} `yaml:"valueFrom"`
	}
	Ports []struct {
		Name string
		Port int `yaml:"containerPort"`
	}
	Mounts []struct {
		Name    string
		Path    string `yaml:"mountPath"`
		SubPath string `yaml:"subPath"`
	} `yaml:"volumeMounts"`

	Startup   *probe `yaml:"startupProbe"`
	Liveness  *probe `yaml:"livenessProbe"`
	Readiness *probe `yaml:"readinessProbe"`
}

type probe struct {
	HTTP *struct{ Path, Port string } `yaml:"httpGet"`
	TCP  *struct{ Port string }       `yaml:"tcpSocket"`
	Exec *struct{ Command []string }
}

// pod returns the spec of a Pod, or of a workload's pods.
func (o *object) pod() *podSpec {
	if o.Kind == "Pod" {
		return &o.Spec.podSpec
	}
	return &o.Spec.Template.Spec
}

// selects reports whether a selector's labels are all among these.
func selects(selector map[string]any, labels map[string]string) bool {
	for key, value := range selector {
		if labels[key] != value {
			return false
		}
	}
	return true
}

// manifest is a release's objects, by KIND/NAME.
type manifest map[string]*object

func (m manifest) get(t *testing.T, name string) *object {
	t.Helper()
	if m[name] == nil {
		t.Fatalf("the release has no %s", name)
	}
	return m[name]
}

// valuesFile returns the flag that gives helm this YAML.
func valuesFile(t *testing.T, values string) string {
	return "--values=" + write(t, filepath.Join(t.TempDir(), "values.yaml"), values)
}

func helmTemplate(t *testing.T, flags ...string) *exec.Cmd {
	t.Helper()
	return command(t, "helm", append([]string{"template", release, chart, "--namespace", namespace}, flags...)...)
}

func render(t *testing.T, flags ...string) manifest {
	t.Helper()
	objects := manifest{}
	for decoder := yaml.NewDecoder(strings.NewReader(run(t, helmTemplate(t, flags...)))); ; {
		o := new(object)
		err := decoder.Decode(o)
		if errors.Is(err, io.EOF) {
			return objects
		}
		testenv.Must(t, err)
		objects[o.Kind+"/"+o.Metadata.Name] = o
	}
}
