// Package tlstest mints a certificate authority and certificates for tests.
package tlstest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/amf-router/amf-router/internal/platform/testenv"
	"github.com/amf-router/amf-router/internal/platform/tlsfile"
)

// A CA is a certificate authority that lasts as long as its test.
type CA struct {
	// File is the path of the authority's certificate.
	File string

	cert *x509.Certificate
	key  *ecdsa.PrivateKey
}

// NewCA mints an authority.
func NewCA(t testing.TB) *CA {
	t.Helper()
	ca := &CA{File: filepath.Join(t.TempDir(), "ca.pem"), key: newKey(t), cert: template("test CA")}
	ca.cert.IsCA, ca.cert.BasicConstraintsValid, ca.cert.KeyUsage = true, true, x509.KeyUsageCertSign
	der, err := x509.CreateCertificate(rand.Reader, ca.cert, ca.cert, ca.key.Public(), ca.key)
	testenv.Must(t, err)
	ca.cert, err = x509.ParseCertificate(der)
	testenv.Must(t, err)
	writePEM(t, ca.File, "CERTIFICATE", der)
	return ca
}

// Issue mints a certificate for a server or a client, with name as its common
// name. It is valid for hosts (names or addresses); without any, for name and
// the loopback host. The files' CA is this authority.
func (ca *CA) Issue(t testing.TB, name string, hosts ...string) tlsfile.Files {
	t.Helper()
	if len(hosts) == 0 {
		hosts = []string{name, "localhost", "127.0.0.1", "::1"}
	}
	cert, key := template(name), newKey(t)
	cert.KeyUsage = x509.KeyUsageDigitalSignature
	cert.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth}
	for _, host := range hosts {
		if ip := net.ParseIP(host); ip != nil {
			cert.IPAddresses = append(cert.IPAddresses, ip)
		} else {
			cert.DNSNames = append(cert.DNSNames, host)
		}
	}
	certDER, err := x509.CreateCertificate(rand.Reader, cert, ca.cert, key.Public(), ca.key)
	testenv.Must(t, err)
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	testenv.Must(t, err)

	dir := t.TempDir()
	files := tlsfile.Files{Cert: filepath.Join(dir, "cert.pem"), Key: filepath.Join(dir, "key.pem"), CA: ca.File}
	writePEM(t, files.Cert, "CERTIFICATE", certDER)
	writePEM(t, files.Key, "PRIVATE KEY", keyDER)
	return files
}

// Source is [CA.Issue] followed by [tlsfile.Load].
func (ca *CA) Source(t testing.TB, name string, hosts ...string) *tlsfile.Source {
	t.Helper()
	source, err := tlsfile.Load(ca.Issue(t, name, hosts...), nil)
	testenv.Must(t, err)
	return source
}

func template(name string) *x509.Certificate {
	now := time.Now()
	return &x509.Certificate{Subject: pkix.Name{CommonName: name}, NotBefore: now.Add(-time.Hour), NotAfter: now.Add(24 * time.Hour)}
}

func newKey(t testing.TB) *ecdsa.PrivateKey {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	testenv.Must(t, err)
	return key
}

func writePEM(t testing.TB, path, kind string, der []byte) {
	t.Helper()
	testenv.Must(t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600))
}
