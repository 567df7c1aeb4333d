package deploy

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// buildah keeps its images in a folder of the test's, and needs no daemon.
type buildah struct {
	t     *testing.T
	flags []string
}

func newBuildah(t *testing.T) buildah {
	testenv.Program(t, "buildah")
	if os.Geteuid() != 0 {
		testenv.Missing(t, "needs root, for buildah's chroot")
	}
	return buildah{t, []string{"--storage-driver=vfs", "--root=" + t.TempDir(), "--runroot=" + t.TempDir()}}
}

func (b buildah) run(args ...string) string {
	b.t.Helper()
	return strings.TrimSpace(run(b.t, command(b.t, "buildah", slices.Concat(b.flags, args)...)))
}

// makeGoImage makes an image with this machine's shell and CA bundle. The flags
// that it returns lend it this machine's Go and caches, so nothing is downloaded.
func (b buildah) makeGoImage() (flags []string) {
	const shell = "/bin/sh"
	libraries := regexp.MustCompile(`/\S+`).FindAllString(run(b.t, command(b.t, "ldd", shell)), -1)
	image := b.run("from", "scratch")
	for _, path := range append(libraries, shell, "/etc/ssl/certs/ca-certificates.crt") {
		target, err := filepath.EvalSymlinks(path)
		testenv.Must(b.t, err)
		b.run("copy", image, target, path)
	}
	env := []string{"config", "--env=GOPROXY=off", "--env=GOTMPDIR=/", "--env=PATH=/bin:/host/GOROOT/bin"}
	for _, name := range []string{"GOROOT", "GOCACHE", "GOMODCACHE"} {
		folder := strings.TrimSpace(run(b.t, exec.Command("go", "env", name)))
		env, flags = append(env, "--env="+name+"=/host/"+name), append(flags, "--volume="+folder+":/host/"+name)
	}
	b.run(append(env, image)...)
	b.run("commit", image, "localhost/go")
	return append(flags, "--build-arg=GO_IMAGE=localhost/go")
}

// makeImage runs `make image` in a tree of the project, with these variables.
func (b buildah) makeImage(tree string, variables ...string) {
	build := command(b.t, "make", append(variables, "--directory="+tree, "image",
		"IMAGE_TOOL=buildah "+strings.Join(b.flags, " "),
		"IMAGE_FLAGS=--isolation=chroot --pull-never "+strings.Join(b.makeGoImage(), " "))...)
	build.Env = append(build.Env, "TMPDIR="+b.t.TempDir()) // for the cache mounts
	run(b.t, build)
}

func TestMakeImage(t *testing.T) {
	b := newBuildah(t)
	b.makeImage(root, "VERSION=v1.2.3")

	image := render(t).get(t, routerPods).pod().Containers[0].Image
	var inspected struct {
		OCIv1 struct {
			Config struct{ Entrypoint []string }
		}
	}
	testenv.Must(t, json.Unmarshal([]byte(b.run("inspect", "--type=image", image)), &inspected))
	if user := b.run("inspect", "--type=image", "--format={{.OCIv1.Config.User}}", image); user != "65532:65532" {
		t.Errorf("the image's user is %q", user)
	}

	// The image has no libraries, so only a static binary can answer.
	instance := b.run("from", "--pull-never", image)
	contains(t, b.run(slices.Concat([]string{"run", "--isolation=chroot", instance, "--"}, inspected.OCIv1.Config.Entrypoint, []string{"version"})...), "v1.2.3")
}
