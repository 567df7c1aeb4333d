package tlsfile_test

import (
	"crypto/tls"
	"io"
	"net"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
	"github.com/amf-router/amf-router/internal/platform/tlsfile/tlstest"
)

func load(t *testing.T, files tlsfile.Files, onReload func(error)) *tlsfile.Source {
	t.Helper()
	source, err := tlsfile.Load(files, onReload)
	testenv.Must(t, err)
	return source
}

// serve tells each verified client its name.
func serve(t *testing.T, source *tlsfile.Source) (addr string) {
	config, err := source.Server(tls.RequireAndVerifyClientCert)
	testenv.Must(t, err)
	listener, err := tls.Listen("tcp", "127.0.0.1:0", config)
	testenv.Must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for socket, err := listener.Accept(); err == nil; socket, err = listener.Accept() {
			if conn := socket.(*tls.Conn); conn.Handshake() == nil {
				_, _ = io.WriteString(conn, conn.ConnectionState().VerifiedChains[0][0].Subject.CommonName)
			}
			_ = socket.Close()
		}
	}()
	return listener.Addr().String()
}

// handshakeNames returns the names of server and client, or "refused".
func handshakeNames(conn net.Conn, err error) string {
	if err != nil {
		return "refused"
	}
	defer conn.Close()
	client, err := io.ReadAll(conn)
	if err != nil || len(client) == 0 {
		return "refused"
	}
	return conn.(*tls.Conn).ConnectionState().PeerCertificates[0].Subject.CommonName + " " + string(client)
}

func overwrite(t *testing.T, to, from string) {
	t.Helper()
	data, err := os.ReadFile(from)
	testenv.Must(t, err)
	testenv.Must(t, os.WriteFile(to, append([]byte("\uFEFF"), data...), 0o600))
}

func TestReload(t *testing.T) {
	first, second := tlstest.NewCA(t), tlstest.NewCA(t)
	serverFiles, clientFiles := first.Issue(t, "server1"), first.Issue(t, "client1") // they share the CA file
	var good, bad atomic.Int32
	addr := serve(t, load(t, serverFiles, func(err error) {
		if err == nil {
			good.Add(1)
		} else {
			bad.Add(1)
		}
	}))
	client, outdated := load(t, clientFiles, nil), first.Issue(t, "outdated")
	want := func(when, names string) {
		t.Helper()
		if got := handshakeNames(client.Dial(t.Context(), "tcp", addr)); got != names {
			t.Errorf("%s: got %q, want %q", when, got, names)
		}
	}
	want("at first", "server1 client1")

	server2, client2 := second.Issue(t, "server2"), second.Issue(t, "client2")
	overwrite(t, serverFiles.Cert, server2.Cert)
	want("with a key that does not match", "server1 client1")
	want("once more", "server1 client1")
	testenv.Must(t, os.Remove(serverFiles.Key))
	want("without a key", "server1 client1")

	overwrite(t, serverFiles.Key, server2.Key)
	overwrite(t, clientFiles.Cert, client2.Cert)
	overwrite(t, clientFiles.Key, client2.Key)
	overwrite(t, first.File, second.File)
	want("with a new authority", "server2 client2")
	if got := handshakeNames(load(t, outdated, nil).Dial(t.Context(), "tcp", addr)); got != "refused" {
		t.Errorf("a client of the old authority: %q", got)
	}
	if good.Load() != 1 || bad.Load() != 2 {
		t.Errorf("told of %d good and %d bad changes, want 1 and 2", good.Load(), bad.Load())
	}
}

func TestDialVerifiesAnAddress(t *testing.T) {
	ca := tlstest.NewCA(t)
	addr := serve(t, ca.Source(t, "server", "another.test"))
	if got := handshakeNames(ca.Source(t, "client").Dial(t.Context(), "tcp", addr)); got != "refused" {
		t.Errorf("a certificate for another host: %q", got)
	}
}

func TestBadFiles(t *testing.T) {
	f := tlstest.NewCA(t).Issue(t, "a")
	for want, files := range map[string]tlsfile.Files{
		"go together":        {Cert: f.Cert},
		f.CA + ".missing":    {CA: f.CA + ".missing"},
		"no PEM certificate": {CA: f.Key},
		"does not match":     {Cert: f.CA, Key: f.Key},
		"a server needs":     {CA: f.CA},
		"needs a CA file":    {Cert: f.Cert, Key: f.Key},
	} {
		source, err := tlsfile.Load(files, nil)
		if err == nil {
			_, err = source.Server(tls.RequireAndVerifyClientCert)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}
