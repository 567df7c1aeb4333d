package redisconn_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-router/amf-router/internal/context/storetest"
	"github.com/amf-router/amf-router/internal/platform/redisconn"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
)

const secret = "hunter2"

var setScript = redisconn.NewScript(1, `return redis.call('SET', KEYS[1], ARGV[1])`)

func set(ctx context.Context, conn *redisconn.Conn, shard redisconn.Shard, value string) error {
	_, err := conn.Do(ctx, "set", setScript.Call(shard, conn.Key(shard, "test"), value))
	return err
}

func get(ctx context.Context, conn *redisconn.Conn, shard redisconn.Shard) (string, error) {
	reply, err := conn.Do(ctx, "get", redisconn.Command(shard, "get", conn.Key(shard, "test")))
	return reply.Text(), err
}

// exercise has each shard write and read a value of its own, all at once.
func exercise(ctx context.Context, conn *redisconn.Conn, rounds int) error {
	var group errgroup.Group
	for shard := range redisconn.Shard(redisconn.Shards) {
		group.Go(func() error {
			for round := range rounds {
				want := fmt.Sprint(shard, "/", round)
				if err := set(ctx, conn, shard, want); err != nil {
					return err
				}
				if got, err := get(ctx, conn, shard); err != nil || got != want {
					return errors.Join(err, fmt.Errorf("got %q, want %q", got, want))
				}
			}
			return nil
		})
	}
	return group.Wait()
}

func complains(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), secret[:5]) {
		t.Errorf("got %v; want an error about %q, without the password", err, want)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	const url = "redis://127.0.0.1:1"
	for _, test := range []struct {
		options redisconn.Options
		want    string
	}{
		{redisconn.Options{}, "exactly one"},
		{redisconn.Options{URL: url, Cluster: []string{"127.0.0.1:1"}}, "exactly one"},
		{redisconn.Options{Sentinel: redisconn.Sentinel{Master: "amf"}}, "addresses"},
		{redisconn.Options{Cluster: []string{"127.0.0.1:1", secret + "@127.0.0.1:2"}}, "number 2"},
		{redisconn.Options{URL: url, Prefix: "{amf}"}, "brace"},
		{redisconn.Options{URL: url, Timeout: -1}, "negative"},
		{redisconn.Options{URL: "http://:" + secret + "@127.0.0.1:1"}, "URL"},
		{redisconn.Options{URL: "redis://:" + secret + "%@127.0.0.1:1"}, "percent-encoded"},
		{redisconn.Options{URL: "redis://:1/" + secret + "@127.0.0.1:1"}, "percent-encoded"},
		{redisconn.Options{URL: "redis://:1#" + secret + "@127.0.0.1:1"}, "percent-encoded"},
	} {
		_, err := redisconn.Open(test.options)
		complains(t, err, test.want)
	}
}

func TestURLCarriesCredentialsDatabaseAndTLS(t *testing.T) {
	server := redistest.New(t, redistest.Config{ACL: true, TLS: true})
	given := redistest.Fresh(server.Options())
	storetest.Is(t, "ACL", server.Masters(t.Context())[0].Do(t.Context(), "acl", "setuser", given.Username, "+select").Err(), nil)
	options := given
	options.URL = strings.Replace(given.URL, "redis://", "rediss://"+given.Username+":"+given.Password+"@", 1) + "/3"
	options.Username, options.Password = "", ""
	storetest.Is(t, "ping", redistest.Open(t, options).Ping(t.Context()), nil)
	if server.Masters(t.Context())[0].Info(t.Context(), "db3") == "" {
		t.Error("database 3 is empty")
	}

	options.TLS, options.Timeout = nil, 2*time.Second
	complains(t, redistest.Open(t, options).Ping(t.Context()), "certificate")
}

func TestURLMayNameAUnixSocket(t *testing.T) {
	master := redistest.New(t, redistest.Config{}).Masters(t.Context())[0]
	socket := filepath.Join(t.TempDir(), "s")
	master.Kill()
	storetest.Is(t, "start", master.Start(t.Context(), "--unixsocket", socket), nil)
	storetest.Is(t, "ping", redistest.Open(t, redistest.Fresh(redisconn.Options{URL: "unix://" + socket})).Ping(t.Context()), nil)
}

func TestRefusalsNameTheirCause(t *testing.T) {
	server := redistest.New(t, redistest.Config{ACL: true})
	options := redistest.Fresh(server.Options())
	wrong := options
	wrong.Password = secret
	err := redistest.Open(t, wrong).Ping(t.Context())
	storetest.Is(t, "a wrong password", err, redisconn.ErrUnavailable)
	complains(t, err, "WRONGPASS")

	master, conn := server.Masters(t.Context())[0], redistest.Open(t, options)
	storetest.Is(t, "set", set(t.Context(), conn, 0, "kept"), nil)
	storetest.Is(t, "ping", conn.Ping(t.Context()), nil)
	storetest.Is(t, "maxmemory", master.Do(t.Context(), "config", "set", "maxmemory", 1).Err(), nil)
	complains(t, set(t.Context(), conn, 0, "lost"), "OOM")
	storetest.Is(t, "ping of a full Redis", conn.Ping(t.Context()), nil)

	storetest.Is(t, "ACL", master.Do(t.Context(), "acl", "setuser", options.Username, "-info").Err(), nil)
	complains(t, conn.Ping(t.Context()), "INFO")
}

func TestEchoedPasswordIsRemoved(t *testing.T) {
	for _, echo := range []string{"unknown command 'auth', with args beginning with: '" + secret[:5], "unknown command with " + secret} {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		storetest.Is(t, "listen", err, nil)
		defer listener.Close()
		go func() {
			for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
				go refuseAll(client, echo)
			}
		}()
		options := redistest.Fresh(redisconn.Options{URL: "redis://" + listener.Addr().String(), Password: secret})
		complains(t, redistest.Open(t, options).Ping(t.Context()), "unknown command")
	}
}

func refuseAll(client net.Conn, text string) {
	defer client.Close()
	for lines := bufio.NewScanner(client); lines.Scan(); {
		if strings.HasPrefix(lines.Text(), "*") {
			fmt.Fprintf(client, "-ERR %s\r\n", text)
		}
	}
}

func TestConcurrentRequestsSharePipelines(t *testing.T) {
	const rounds, requests = 20, 20 * 2 * redisconn.Shards
	server := redistest.New(t, redistest.Config{})
	options := redistest.Fresh(server.Options())
	var observed atomic.Int64
	options.Observe = func(operation string, took time.Duration, err error) {
		if (operation == "get" || operation == "set") && took > 0 && err == nil {
			observed.Add(1)
		}
	}
	storetest.Is(t, "requests", exercise(t.Context(), redistest.Open(t, options), rounds), nil)
	storetest.Equal(t, "requests observed", observed.Load(), requests)

	reads, err := strconv.Atoi(server.Masters(t.Context())[0].Info(t.Context(), "total_reads_processed"))
	if err != nil || reads > requests/2 {
		t.Errorf("Redis read %d times for %d requests (%v)", reads, requests, err)
	}
}

func TestCloseEndsRequests(t *testing.T) {
	conn := redistest.Open(t, redistest.Fresh(redistest.Plain(t)))
	result := make(chan error)
	go func() { result <- exercise(t.Context(), conn, 1<<30) }()
	testenv.Eventually(t, "requests to flow", func() bool { value, _ := get(t.Context(), conn, 0); return value != "" })
	storetest.Is(t, "close", conn.Close(), nil)
	storetest.Is(t, "requests under way", <-result, redisconn.ErrUnavailable)
	storetest.Is(t, "ping", conn.Ping(t.Context()), redisconn.ErrUnavailable)
}

func TestKeysStayAsTheyAre(t *testing.T) {
	options := redistest.Plain(t)
	shard := redisconn.ShardOf("imsi-001010000000001")
	storetest.Equal(t, "key", redistest.Open(t, options).NamedKey(shard, "ue", "imsi-001010000000001"), "amf:{39}:ue:imsi-001010000000001")
}

func TestDocumentedPermissionsAreTheTestedOnes(t *testing.T) {
	page, err := os.ReadFile("../../../docs/redis.md")
	storetest.Is(t, "read", err, nil)
	words := strings.Join(strings.Fields(strings.ReplaceAll(string(page), "\\\n", "")), " ")
	for _, rules := range []string{redistest.Permissions, redistest.ClusterPermissions, redistest.FsyncPermissions} {
		if !strings.Contains(words, rules) {
			t.Errorf("docs/redis.md lacks %s", rules)
		}
	}
}

func TestCallersShareTheReadOfAnEpoch(t *testing.T) {
	const callers = 1000
	server := redistest.New(t, redistest.Config{})
	master, conn := server.Masters(t.Context())[0], redistest.Open(t, redistest.Fresh(server.Options()))
	testenv.Must(t, master.Do(t.Context(), "client", "pause", 200).Err())
	var all errgroup.Group
	for range callers {
		all.Go(func() error {
			_, err := conn.KnownEpoch(t.Context())
			return err
		})
	}
	testenv.Must(t, all.Wait())
	if commands, _ := strconv.Atoi(master.Info(t.Context(), "total_commands_processed")); commands >= callers {
		t.Errorf("%d callers have caused %d commands", callers, commands)
	}
}
