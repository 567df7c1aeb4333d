package routerconfig

import (
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

func withDNN(dnn string) string { return plmn + "policy: {default_dnn: " + dnn + "}\n" }

// watching starts a watcher on the fake clock of a synctest bubble. Its result
// lets time pass, and returns what was reported meanwhile: a default DNN, or "error".
func watching(t *testing.T, loaded *Config, path string) (after func(time.Duration) []string) {
	reports := make(chan string, 10)
	go loaded.Watch(t.Context(), path, nil, func(c *Config, err error) {
		if err != nil {
			reports <- "error"
		} else {
			reports <- string(c.Policy.DefaultDNN)
		}
	})
	synctest.Wait()
	return func(d time.Duration) (seen []string) {
		time.Sleep(d)
		synctest.Wait()
		for len(reports) > 0 {
			seen = append(seen, <-reports)
		}
		return seen
	}
}

const aWhile = 10 * config.WatchInterval

func TestWatchReportsEachContentOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "c.yaml")
		write(t, path, withDNN("a"))
		loaded, err := Load(path)
		testenv.Must(t, err)
		after := watching(t, loaded, path)

		write(t, path, withDNN("a"))
		expectEqual(t, "touched", after(aWhile), nil)

		write(t, path, plmn) // valid, but not all of it
		expectEqual(t, "half written", after(2*config.WatchInterval), nil)
		write(t, path, withDNN("b"))
		expectEqual(t, "written to its end", after(aWhile), []string{"b"})

		testenv.Must(t, os.Rename(path, path+"~"))
		expectEqual(t, "moved aside by an editor", after(config.WatchInterval), nil)
		write(t, path+".tmp", withDNN("c"))
		testenv.Must(t, os.Rename(path+".tmp", path))
		expectEqual(t, "replaced", after(aWhile), []string{"c"})

		write(t, path, "plnm: {}")
		expectEqual(t, "broken", after(aWhile), []string{"error"})
		testenv.Must(t, os.Remove(path))
		expectEqual(t, "removed", after(aWhile), []string{"error"})
		write(t, path, withDNN("c"))
		expectEqual(t, "restored", after(aWhile), []string{"c"})
	})
}

func TestWatchFollowsAConfigMap(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		folder := t.TempDir()
		publish := func(dnn string) {
			testenv.Must(t, os.Mkdir(filepath.Join(folder, dnn), 0o700))
			write(t, filepath.Join(folder, dnn, "c.yaml"), withDNN(dnn))
			testenv.Must(t, os.Symlink(dnn, filepath.Join(folder, "..data_tmp")))
			testenv.Must(t, os.Rename(filepath.Join(folder, "..data_tmp"), filepath.Join(folder, "..data")))
		}
		path := filepath.Join(folder, "c.yaml")
		publish("a")
		testenv.Must(t, os.Symlink("..data/c.yaml", path))
		loaded, err := Load(path)
		testenv.Must(t, err)

		publish("b")
		after := watching(t, loaded, path)
		expectEqual(t, "swapped before the watch began", after(aWhile), []string{"b"})
		publish("c")
		expectEqual(t, "swapped again", after(aWhile), []string{"c"})
	})
}

func TestRestartKeys(t *testing.T) {
	const redis = "redis: {url: \"redis://a\", password: p}\n"
	running := mustParse(t, plmn+redis)
	for text, want := range map[string][]string{
		withDNN("a") + redis + `smfs: [{id: a, url: "http://a"}]` + "\nlog: {level: debug}": nil,
		plmn + redis + "log: {format: json}\ngrpc: {tls: {cert: a, key: b}}":                {"grpc.tls.cert", "grpc.tls.key", "log.format"},
		plmn + `redis: {url: "redis://a", password: q, tls: {}}`:                            {"redis.password", "redis.tls"},
		"plmn: {mcc: 999, mnc: 70}\n" + redis:                                               {"plmn", "amf.instance_id"},
	} {
		expectEqual(t, text, RestartKeys(running, mustParse(t, text)), want)
	}
}
