package deploy

import (
	"encoding/json"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/process"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

// composeService is what the tests read of `docker-compose config`.
type composeService struct {
	Build       any
	Image       string
	Command     []string
	Environment map[string]string
	Expose      []string
	Ports       []struct {
		HostIP string `json:"host_ip"`
		Target int
	}
	Volumes     []struct{ Source, Target string }
	Healthcheck struct{ Test []string }
}

func composeServices(t *testing.T) map[string]composeService {
	t.Helper()
	var project struct{ Services map[string]composeService }
	testenv.Must(t, json.Unmarshal([]byte(run(t, command(t, "docker-compose", "--file", root+"/compose.yaml", "--profile=ngap", "config", "--format=json"))), &project))
	return project.Services
}

func (s composeService) container(t *testing.T) container {
	c := container{argv: s.Command, files: map[string]string{}}
	switch { // the images' entry points
	case s.Build != nil:
		c.argv = slices.Concat([]string{"amf-router"}, c.argv)
	case strings.Contains(s.Image, "/prometheus:"):
		c.argv = slices.Concat([]string{"prometheus"}, c.argv)
	}
	for name, value := range s.Environment {
		c.env = append(c.env, name+"="+value)
	}
	for _, volume := range s.Volumes {
		c.mounts = append(c.mounts, volume.Target)
		testenv.Must(t, filepath.WalkDir(volume.Source, func(path string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				c.files[volume.Target+strings.TrimPrefix(path, volume.Source)] = golden.Read(t, path)
			}
			return err
		}))
	}
	return c
}

// composeUp starts all of compose.yaml but Grafana, and returns the URL of its Prometheus.
func composeUp(t *testing.T) (prometheus string) {
	services, l := composeServices(t), newLoopback(t, testenv.Binary(t))
	for name, service := range services {
		for _, port := range service.Ports {
			l.route(name, port.Target, port.Target)
		}
		for _, exposed := range service.Expose {
			port, err := strconv.Atoi(exposed)
			testenv.Must(t, err)
			l.route(name, port, port)
		}
	}
	prometheus = "http://" + l.move("prometheus:9090")
	s := l.sandbox(services["prometheus"].container(t))
	s.start().await(t, process.Answers(prometheus+"/-/ready"))
	for _, name := range []string{"redis", "router", "lab", "node"} {
		s := l.sandbox(services[name].container(t))
		if d, check := s.start(), services[name].Healthcheck.Test; check != nil {
			d.await(t, s.succeeds(check[1:]...))
		}
	}
	testenv.Eventually(t, "the node", process.Answers("http://"+l.move("node:9465")+"/readyz"))
	testenv.Eventually(t, "the AUSF", process.Listens(l.move("lab:8010")))
	l.attachUE()
	return prometheus
}

func TestComposePublishesOnLoopbackOnly(t *testing.T) {
	for name, service := range composeServices(t) {
		for _, port := range service.Ports {
			if port.HostIP != "127.0.0.1" {
				t.Errorf("%s publishes port %d on %q", name, port.Target, port.HostIP)
			}
		}
	}
}

func TestComposeGivesGrafanaTheDashboard(t *testing.T) {
	grafana := composeServices(t)["grafana"]
	files, home := grafana.container(t).files, grafana.Environment["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"]
	if files[home] != golden.Read(t, dashboardFile) {
		t.Errorf("%s is not the dashboard", home)
	}
	contains(t, files["/etc/grafana/provisioning/dashboards/amf-router.yaml"], "path: "+filepath.Dir(home))
	contains(t, files["/etc/grafana/provisioning/datasources/amf-router.yaml"], "url: http://prometheus:9090")
}

// Neither a chart nor a configuration can include a file from elsewhere.
func TestLabsHaveTheCoreOfTheExample(t *testing.T) {
	_, core, _ := strings.Cut(golden.Read(t, root+"/examples/lab.yaml"), "\nsmfs:")
	for path, host := range map[string]string{chart + "/files/lab.yaml": "LAB", root + "/deploy/compose/router/config.yaml": "lab"} {
		if _, got, _ := strings.Cut(golden.Read(t, path), "\nsmfs:"); got != strings.ReplaceAll(core, "127.0.0.1", host) {
			t.Errorf("from smfs on, %s differs from examples/lab.yaml", path)
		}
	}
}
