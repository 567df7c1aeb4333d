// Package tlsfile makes TLS configurations from PEM files and keeps them in
// step with those files.
//
// The files are read at every handshake and parsed when their content has
// changed, so a renewed certificate is used by the next connection, without a
// restart, a watcher or a goroutine. Files that are missing, half written or
// inconsistent leave the last good set in use. Open connections are not touched.
package tlsfile

import (
	"bytes"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"

	"github.com/amf-router/amf-router/internal/platform/reload"
)

// Files names the PEM files of one TLS identity.
type Files struct {
	// Cert is our certificate chain and Key its private key: both or neither.
	// A server needs them; a client needs them for mutual TLS.
	Cert, Key string
	// CA holds the authorities that vouch for peers. Without it a client trusts
	// the system's roots, and a server accepts no client certificate.
	CA string
}

// A Source hands out TLS configurations that follow its files. It is safe for
// concurrent use.
type Source struct {
	files  Files
	parsed *reload.Value[*material]
}

// material is a good set of files, parsed.
type material struct {
	cert  *tls.Certificate // nil without Files.Cert
	roots *x509.CertPool   // nil without Files.CA
}

// Load reads the files, and fails if they are unusable now. onReload, if not
// nil, is told of each later change: with nil when the new files are in use,
// else with the reason why the old ones stay. It must not call the Source.
func Load(files Files, onReload func(error)) (*Source, error) {
	if (files.Cert == "") != (files.Key == "") {
		return nil, errors.New("TLS: a certificate and its key go together, but only one of the two files is named")
	}
	parsed, err := reload.Load([]string{files.Cert, files.Key, files.CA}, files.parse, onReload)
	if err != nil {
		return nil, fmt.Errorf("TLS: %w", err)
	}
	return &Source{files, parsed}, nil
}

// Server returns a configuration for a listener that offers HTTP/2 and
// HTTP/1.1. Client certificates are demanded as clientAuth says, and verified
// against Files.CA alone.
func (s *Source) Server(clientAuth tls.ClientAuthType) (*tls.Config, error) {
	if s.files.Cert == "" {
		return nil, errors.New("TLS: a server needs a certificate and a key")
	}
	if clientAuth >= tls.VerifyClientCertIfGiven && s.files.CA == "" {
		return nil, errors.New("TLS: verifying client certificates needs a CA file")
	}
	base := &tls.Config{MinVersion: tls.VersionTLS12, NextProtos: []string{"h2", "http/1.1"}, ClientAuth: clientAuth}
	outer := base.Clone()
	outer.GetConfigForClient = func(*tls.ClientHelloInfo) (*tls.Config, error) {
		m, config := s.parsed.Current(), base.Clone()
		config.Certificates, config.ClientCAs = []tls.Certificate{*m.cert}, m.roots
		return config, nil
	}
	return outer, nil
}

// Client returns a new configuration for connecting to a server. Its client
// certificate follows the files. Its authorities are those of this moment,
// since crypto/tls has no hook for them: a long-lived client calls Client for
// each connection, or uses [Source.Dial].
func (s *Source) Client() *tls.Config {
	config := &tls.Config{MinVersion: tls.VersionTLS12, RootCAs: s.parsed.Current().roots}
	if s.files.Cert != "" {
		config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			return s.parsed.Current().cert, nil
		}
	}
	return config
}

// Leaf returns our present certificate, or nil if there is none.
func (s *Source) Leaf() *x509.Certificate {
	if cert := s.parsed.Current().cert; cert != nil {
		return cert.Leaf
	}
	return nil
}

// Dial opens a TLS connection with the present files, and verifies the server
// against the host of addr.
func (s *Source) Dial(ctx context.Context, network, addr string) (net.Conn, error) {
	return (&tls.Dialer{Config: s.Client()}).DialContext(ctx, network, addr)
}

func (f Files) parse(contents [][]byte) (*material, error) {
	chain, key, ca := contents[0], contents[1], contents[2]
	m := new(material)
	if f.Cert != "" {
		cert, err := tls.X509KeyPair(withoutBOM(chain), withoutBOM(key))
		if err != nil {
			return nil, fmt.Errorf("certificate %s with key %s: %w", f.Cert, f.Key, err)
		}
		m.cert = &cert
	}
	if f.CA != "" {
		m.roots = x509.NewCertPool()
		if !m.roots.AppendCertsFromPEM(withoutBOM(ca)) {
			return nil, fmt.Errorf("CA file %s holds no PEM certificate", f.CA)
		}
	}
	return m, nil
}

// withoutBOM drops the mark that Windows editors put first, which would hide
// the first PEM block.
func withoutBOM(pem []byte) []byte { return bytes.TrimPrefix(pem, []byte("\uFEFF")) }
