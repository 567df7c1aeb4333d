package deploy

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/testenv/golden"
)

// A redisSet is the three pods of redis.sentinel. Each has a loopback address for its name.
type redisSet struct {
	t                        *testing.T
	pods                     []*redisPod
	specs                    []containerSpec
	script, passwordFile     string
	serverPort, sentinelPort string
}

type redisPod struct {
	*redisSet
	host, volume string
	containers   []daemon
}

func startRedisSet(t *testing.T) *redisSet {
	objects := render(t, "--set=redis.sentinel.enabled=true")
	s := &redisSet{
		t: t, specs: objects.get(t, redisPods).pod().Containers,
		script:       write(t, filepath.Join(t.TempDir(), "redis.sh"), objects.get(t, "ConfigMap/amf-router-redis").Data["redis.sh"]),
		passwordFile: write(t, filepath.Join(t.TempDir(), "password"), `with "quotes", spaces and a \`),
	}
	_, s.serverPort, _ = net.SplitHostPort(freeAddr(t))
	_, s.sentinelPort, _ = net.SplitHostPort(freeAddr(t))
	for i := range 3 {
		s.pods = append(s.pods, &redisPod{redisSet: s, host: fmt.Sprint("127.0.0.", i+1), volume: t.TempDir()})
	}
	for _, p := range s.pods {
		p.start()
	}
	master := s.settle()
	master.ask(s.serverPort, "set", "ue", "registered")
	s.settle()
	return s
}

// command runs a container's command or its probe.
func (p *redisPod) command(argv ...string) *exec.Cmd {
	paths := strings.NewReplacer("/scripts/redis.sh", p.script, "/data", p.volume)
	cmd := command(p.t, argv[0])
	for _, arg := range argv[1:] {
		cmd.Args = append(cmd.Args, paths.Replace(arg))
	}
	cmd.Dir = p.volume
	cmd.Env = append(cmd.Env, "SELF="+p.host, "LOCAL_HOST="+p.host, "PODS=127.0.0.1 127.0.0.2 127.0.0.3", "DOMAIN=",
		"SERVER_PORT="+p.serverPort, "SENTINEL_PORT="+p.sentinelPort, "PASSWORD_FILE="+p.passwordFile,
		// Sentinel pings once a second: with a limit of one it can take a new master for dead.
		"DOWN_AFTER_SECONDS=2", "SECRET_DELAY_SECONDS=2")
	return cmd
}

func (p *redisPod) start() {
	p.containers = nil
	for _, spec := range p.specs {
		argv := slices.Concat(spec.Command, spec.Args, []string{"--bind", p.host, "--repl-diskless-sync-delay", "0"})
		p.containers = append(p.containers, start(p.t, p.command(argv...)))
	}
}

func (p *redisPod) kill() {
	for _, container := range p.containers {
		container.Kill()
	}
}

func (p *redisPod) loseVolume() { p.volume = p.t.TempDir() }

func (p *redisPod) log() string { return golden.Read(p.t, p.containers[0].logFile) }

func (p *redisPod) ask(port string, args ...string) string {
	cmd := command(p.t, "redis-cli", append([]string{"-h", p.host, "-p", port}, args...)...)
	cmd.Env = append(cmd.Env, "REDISCLI_AUTH="+golden.Read(p.t, p.passwordFile))
	answer, _ := cmd.Output()
	return strings.TrimSpace(string(answer))
}

// settle waits until all pods are ready and have the same data, and returns the master.
func (s *redisSet) settle() (master *redisPod) {
	s.t.Helper()
	for _, p := range s.pods {
		for i, spec := range s.specs {
			p.containers[i].await(s.t, func() bool { return p.command(spec.Readiness.Exec.Command...).Run() == nil })
		}
	}
	s.pods[0].containers[0].await(s.t, func() bool {
		masters := slices.DeleteFunc(slices.Clone(s.pods), func(p *redisPod) bool { return !strings.HasPrefix(p.ask(s.serverPort, "role"), "master") })
		if len(masters) != 1 {
			return false
		}
		master = masters[0]
		return !slices.ContainsFunc(s.pods, func(p *redisPod) bool {
			return p.ask(s.serverPort, "get", "ue") != master.ask(s.serverPort, "get", "ue") ||
				!strings.HasPrefix(p.ask(s.sentinelPort, "sentinel", "get-master-addr-by-name", "amf"), master.host)
		})
	})
	return master
}

// checkData returns the master.
func (s *redisSet) checkData() *redisPod {
	s.t.Helper()
	master := s.settle()
	if got := master.ask(s.serverPort, "get", "ue"); got != "registered" {
		s.t.Fatalf("the master has %q", got)
	}
	return master
}

func TestRedisWithSentinel(t *testing.T) {
	testenv.Program(t, "redis-server")
	if runtime.GOOS != "linux" {
		testenv.Missing(t, "needs Linux, for several loopback addresses")
	}
	// They mostly wait for Sentinel's timers, so all run at once, whatever -parallel is.
	t.Parallel()
	var running sync.WaitGroup
	for name, test := range map[string]func(*testing.T, *redisSet){
		"a master that returns at once becomes a replica":       testReturningMaster,
		"after a restart of all, an empty server is not master": testEmptyMaster,
		"a changed password is taken up":                        testChangedPassword,
	} {
		running.Go(func() { t.Run(name, func(t *testing.T) { test(t, startRedisSet(t)) }) })
	}
	running.Wait()
}

func testReturningMaster(t *testing.T, s *redisSet) {
	old := s.settle()
	old.kill()
	old.loseVolume()
	old.start()
	master := s.checkData()
	contains(t, old.log(), "starting as a replica of "+master.host)

	// After a restart of all, the master is the last one and not the first pod.
	for _, p := range s.pods {
		p.kill()
	}
	for _, p := range s.pods {
		p.start()
	}
	s.checkData()
	contains(t, master.log(), "starting as the master")
}

func testEmptyMaster(t *testing.T, s *redisSet) {
	old := s.settle()
	for _, p := range s.pods {
		p.kill()
	}
	old.loseVolume()
	for _, p := range s.pods {
		p.start()
	}
	master := s.checkData()
	contains(t, old.log(), "this server is empty", "starting as a replica of "+master.host)
}

func testChangedPassword(t *testing.T, s *redisSet) {
	old := golden.Read(t, s.passwordFile)
	testenv.Must(t, os.Rename(write(t, s.passwordFile+".new", "another"), s.passwordFile))
	for _, p := range s.pods {
		for i, port := range []string{s.serverPort, s.sentinelPort} {
			p.containers[i].await(t, func() bool { return strings.HasPrefix(p.ask(port, "auth", old), "WRONGPASS") })
		}
	}
	// A failover needs the new one on every connection.
	master := s.checkData()
	master.kill()
	master.start()
	if s.checkData() == master {
		t.Error("no replica has taken over")
	}
}
