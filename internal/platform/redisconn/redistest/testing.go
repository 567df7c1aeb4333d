package redistest

import (
	"fmt"
	"os/exec"
	"sync/atomic"
	"testing"
	"time"

	"github.com/alicebob/miniredis/v2"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// New starts a set-up for the length of a test, which skips without redis-server.
func New(t testing.TB, config Config) *Redis {
	t.Helper()
	if config.program() == "" {
		testenv.Missing(t, "needs the path of a redis-server of version 7.2 or later in %s", recentVariable)
	}
	testenv.Program(t, config.program())
	r, err := Start(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.Close)
	return r
}

// Plain returns the options of a standalone server without a password, which
// is miniredis if redis-server is missing.
func Plain(t testing.TB) redisconn.Options {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil && !testenv.Strict() {
		t.Logf("%s is not in PATH: using miniredis", program)
		return Mini(t)
	}
	return New(t, Config{}).Options()
}

// Each runs a test on each set-up, in parallel. All but the plain server have
// TLS, and a user with the least permissions. Those with replicas run it again
// with a [redisconn.Durability].
func Each(t *testing.T, test func(*testing.T, redisconn.Options)) {
	t.Run("plain", func(t *testing.T) {
		t.Parallel()
		test(t, Plain(t))
	})
	for _, setup := range []Setup{Standalone, Sentinel, Cluster} {
		t.Run(string(setup), func(t *testing.T) {
			t.Parallel()
			options := New(t, Config{Setup: setup, ACL: true, TLS: true}).Options()
			test(t, options)
			if options.Durability.Replicas = 1; setup != Standalone {
				t.Run("durable", func(t *testing.T) { test(t, options) })
			}
		})
	}
}

var prefixes atomic.Uint64

// Fresh returns options whose keys no earlier caller has used, and with a
// timeout that a loaded machine meets.
func Fresh(options redisconn.Options) redisconn.Options {
	options.Prefix = fmt.Sprintf("%s:%d", redisconn.DefaultPrefix, prefixes.Add(1))
	options.Timeout = testenv.Timeout
	return options
}

// Open returns a connection for the length of a test.
func Open(t testing.TB, options redisconn.Options) *redisconn.Conn {
	t.Helper()
	conn, err := redisconn.Open(options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

// Mini returns the options of a miniredis that lasts as long as the test.
func Mini(t testing.TB) redisconn.Options {
	server := miniredis.RunT(t)
	go func() { // its keys expire only when it is told that time has passed
		const tick = 20 * time.Millisecond
		for t.Context().Err() == nil {
			time.Sleep(tick)
			server.FastForward(tick)
		}
	}()
	return redisconn.Options{URL: "redis://" + server.Addr()}
}
