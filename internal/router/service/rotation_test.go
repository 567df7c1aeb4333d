package service_test

import (
	"context"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/amf-router/amf-router/api/proto/amfrouter/v1"
	"github.com/amf-router/amf-router/client"
	"github.com/amf-router/amf-router/internal/platform/redisconn/redistest"
	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/tlsfile/tlstest"
	"github.com/amf-router/amf-router/internal/router/grpcapi/apitest"
	"github.com/amf-router/amf-router/internal/router/service"
	"github.com/amf-router/amf-router/internal/tools/lab/labtest"
)

func write(t *testing.T, path, text string) string {
	t.Helper()
	testenv.Must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func overwrite(t *testing.T, path, with string) {
	t.Helper()
	text, err := os.ReadFile(with)
	testenv.Must(t, err)
	write(t, path, string(text))
}

func putUE(ctx context.Context, c *client.Client) error {
	_, err := c.PutUE(ctx, &pb.PutUERequest{Ue: &pb.UE{Supi: "imsi-00101"}})
	return err
}

func TestTokensRotate(t *testing.T) {
	t.Parallel()
	s, ctx, dir := labtest.NewSite(t), t.Context(), t.TempDir()
	nodeFile, adminFile, ownFile := write(t, filepath.Join(dir, "node"), "old"), write(t, filepath.Join(dir, "admin"), "admin"), write(t, filepath.Join(dir, "own"), "old")
	s.StartRouter(s.Configure("grpc: {nodes: [{node: a, token_file: %q}], admin: {token_file: %q}}", nodeFile, adminFile), service.Options{})
	accepts := func(token string, want codes.Code) {
		t.Helper()
		c := s.Dial(client.WithToken(token))
		testenv.Eventually(t, token+" to get "+want.String(), func() bool { return status.Code(putUE(ctx, c)) == want })
	}
	options, err := client.Credentials{TokenFile: ownFile}.Options()
	s.Must(err)
	follower := s.Dial(options...)
	s.Must(putUE(ctx, follower))

	write(t, nodeFile, "old\r\nnew\n")
	accepts("new", codes.OK)
	s.Must(putUE(ctx, follower))
	write(t, nodeFile, "new")
	accepts("old", codes.Unauthenticated)
	write(t, ownFile, "new\nold\n")
	testenv.Eventually(t, "the client to follow its file", func() bool { return putUE(ctx, follower) == nil })

	write(t, nodeFile, "")
	write(t, adminFile, "another")
	accepts("another", codes.OK)
	accepts("admin", codes.Unauthenticated)
	accepts("new", codes.OK)
	accepts("", codes.Unauthenticated)
}

func TestANodeOutlastsATokenThatItGetsLate(t *testing.T) {
	t.Parallel()
	s, dir := labtest.NewSite(t), t.TempDir()
	routers, own := write(t, filepath.Join(dir, "router"), "old"), write(t, filepath.Join(dir, "node"), "old")
	redis := redistest.New(t, redistest.Config{})
	s.StartRouter(s.Configure("grpc: {nodes: [{node: a, token_file: %q}]}\nredis: {url: %q}", routers, redis.Options().URL), service.Options{})
	options, err := client.Credentials{TokenFile: own}.Options()
	s.Must(err)
	var attached, refused atomic.Int64
	c := s.Dial(options...)
	apitest.RunNode(t, c, client.NodeOptions{OnAttach: func() { attached.Add(1) }, OnDetach: func(err error) {
		if status.Code(err) == codes.Unauthenticated {
			refused.Add(1)
		}
	}})
	testenv.Eventually(t, "the node to attach", func() bool { return attached.Load() > 0 })
	write(t, routers, "new")
	testenv.Eventually(t, "the new token", func() bool { return status.Code(putUE(t.Context(), c)) == codes.Unauthenticated })
	s.Must(redis.Flush(t.Context())) // which ends the stream
	testenv.Eventually(t, "the node to be refused", func() bool { return refused.Load() > 0 })
	before := attached.Load()
	write(t, own, "new")
	testenv.Eventually(t, "the node to attach again", func() bool { return attached.Load() > before })
}

func TestAClientsAuthoritiesRotate(t *testing.T) {
	t.Parallel()
	s, ca := labtest.NewSite(t), tlstest.NewCA(t)
	files, trusted := ca.Issue(t, "router"), tlstest.NewCA(t).File
	s.StartRouter(s.Configure("grpc: {tls: {cert: %q, key: %q}}", files.Cert, files.Key), service.Options{})
	options, err := client.Credentials{CAFile: trusted}.Options()
	s.Must(err)
	c := s.Dial(options...)
	if putUE(t.Context(), c) == nil {
		t.Fatal("a router of another authority is trusted")
	}
	overwrite(t, trusted, ca.File)
	testenv.Eventually(t, "the new authority", func() bool { return putUE(t.Context(), c) == nil })
}

// Each file starts out wrong, so that only a later reading can make the router ready.
func TestRedisCredentialsRotate(t *testing.T) {
	for _, setup := range []redistest.Setup{redistest.Standalone, redistest.Sentinel, redistest.Cluster} {
		t.Run(string(setup), func(t *testing.T) {
			t.Parallel()
			s := labtest.NewSite(t)
			section, err := redistest.New(t, redistest.Config{Setup: setup, ACL: true, TLS: true}).Section(time.Second)
			s.Must(err)
			cfg := s.Configure("redis: %s", section)
			authority := cfg.Redis.TLS.CA
			cfg.Redis.TLS.CA = tlstest.NewCA(t).File
			passwords := map[string][]byte{}
			for _, file := range []string{cfg.Redis.PasswordFile, cfg.Redis.Sentinel.PasswordFile} {
				if password, err := os.ReadFile(file); err == nil {
					passwords[write(t, file, "outdated")] = password
				}
			}
			s.StartRouter(cfg, service.Options{})
			c := s.Dial()
			if putUE(t.Context(), c) == nil {
				t.Fatal("the wrong files work")
			}
			overwrite(t, cfg.Redis.TLS.CA, authority)
			for file, password := range passwords {
				write(t, file, string(password))
			}
			testenv.Eventually(t, "the new files", func() bool { return putUE(t.Context(), c) == nil })
		})
	}
}
