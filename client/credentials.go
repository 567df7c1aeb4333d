package client

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/amf-router/amf-router/internal/platform/tlsfile"
)

const maxTokenLength = 8 << 10

// Credentials names the files with which a caller and a router know each other.
// The zero value is cleartext without a token.
type Credentials struct {
	// TokenFile holds a bearer token.
	TokenFile string
	// TLS is also implied by each of the fields below.
	TLS bool
	// CAFile holds the authorities to trust, in place of the system's.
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
		config := source.Client()
		config.ServerName = c.ServerName
		options = append(options, WithTLS(config))
	}
	if c.TokenFile != "" {
		token, err := readToken(c.TokenFile)
		if err != nil {
			return nil, fmt.Errorf("read the token: %w", err)
		}
		options = append(options, WithToken(token))
	}
	return options, nil
}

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
	token := strings.TrimSpace(strings.TrimPrefix(string(data), "\ufeff"))
	if token == "" || len(data) > maxTokenLength || strings.ContainsFunc(token, func(c rune) bool { return c < ' ' || c > '~' }) {
		return "", fmt.Errorf("%s must hold one line of printable ASCII, of at most %d characters", path, maxTokenLength)
	}
	return token, nil
}
