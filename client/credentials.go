package client

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"sync"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"

	"github.com/amf-router/amf-router/internal/platform/tlsfile"
)

const maxTokenLength = 8 << 10

// Credentials names the files with which a caller and a router know each other.
// The zero value is cleartext without a token.
type Credentials struct {
	// TokenFile holds a bearer token in its first line. Calls follow its renewals within a second.
	TokenFile string
	// TLS is also implied by each of the fields below.
	TLS bool
	// CAFile holds the authorities to trust, in place of the system's. New connections follow its renewals.
	CAFile string
	// CertFile and KeyFile are a client certificate. New connections follow its renewals.
	CertFile, KeyFile string
	// ServerName is the name in the router's certificate, if not the host that is dialled.
	ServerName string
}

// UsesTLS reports whether connections have TLS.
func (c Credentials) UsesTLS() bool { return c != Credentials{TokenFile: c.TokenFile} }

// Options reads the files, for [Dial].
func (c Credentials) Options() (options []Option, err error) {
	if c.UsesTLS() {
		source, err := tlsfile.Load(tlsfile.Files{Cert: c.CertFile, Key: c.KeyFile, CA: c.CAFile}, nil)
		if err != nil {
			return nil, err
		}
		transport := renewedTLS{source: source, serverName: c.ServerName}
		transport.TransportCredentials = transport.current()
		options = append(options, func(s *settings) { s.transport = transport })
	}
	if c.TokenFile != "" {
		token, err := followToken(c.TokenFile)
		if err != nil {
			return nil, fmt.Errorf("read the token: %w", err)
		}
		options = append(options, WithDialOptions(grpc.WithPerRPCCredentials(token)), func(s *settings) { s.renewsToken = true })
	}
	return options, nil
}

// renewedTLS makes each handshake with the present files.
type renewedTLS struct {
	credentials.TransportCredentials
	source     *tlsfile.Source
	serverName string
}

func (t renewedTLS) current() credentials.TransportCredentials {
	config := t.source.Client()
	config.ServerName = t.serverName
	return credentials.NewTLS(config)
}

func (t renewedTLS) ClientHandshake(ctx context.Context, authority string, conn net.Conn) (net.Conn, credentials.AuthInfo, error) {
	return t.current().ClientHandshake(ctx, authority, conn)
}

func (t renewedTLS) Clone() credentials.TransportCredentials { return t }

// renewedToken sends the last good token of a file.
type renewedToken struct {
	path string

	mu      sync.Mutex
	current bearer
	readAt  time.Time
}

func followToken(path string) (*renewedToken, error) {
	t := &renewedToken{path: path}
	return t, t.read()
}

func (t *renewedToken) read() error {
	token, err := readToken(t.path)
	if t.readAt = time.Now(); err == nil {
		t.current = bearerOf(token)
	}
	return err
}

func (t *renewedToken) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if time.Since(t.readAt) >= time.Second {
		_ = t.read() // a file that is being written is read again later
	}
	return t.current, nil
}

func (*renewedToken) RequireTransportSecurity() bool { return false }

func readToken(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxTokenLength+1))
	if err != nil {
		return "", err
	}
	token, _, _ := strings.Cut(strings.TrimSpace(strings.TrimPrefix(string(data), "\ufeff")), "\n")
	token = strings.TrimSpace(token)
	if token == "" || len(data) > maxTokenLength || strings.ContainsFunc(token, func(c rune) bool { return c < ' ' || c > '~' }) {
		return "", fmt.Errorf("%s must hold one line of printable ASCII first, and at most %d characters", path, maxTokenLength)
	}
	return token, nil
}
