package redistest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"time"
)

// Permissions is all that the router needs with the default prefix, as ACL rules.
const Permissions = "~amf:* +eval +evalsha +info +get +set +del +unlink +rename +pexpire +pttl " +
	"+hget +hmget +hgetall +hset +hdel +hincrby +sadd +sismember +scard " +
	"+zadd +zrem +zscore +zcard +zrangebyscore +zrangebylex " +
	"+xadd +xdel +xlen +xrange +xrevrange +xread +wait"

// FsyncPermissions is what it needs beside them for [redisconn.Durability.Fsync]. Redis before 7.2 rejects the rule.
const FsyncPermissions = "+waitaof"

// ClusterPermissions is what it needs beside them on a Cluster.
const ClusterPermissions = "+cluster|slots +command +asking"

const routerUser = "amf-router"

// security is a set-up's passwords and certificate, as far as it has any.
type security struct {
	adminPassword, routerPassword string
	permissions                   string

	tls     *tls.Config
	pemFile string // a self-signed certificate and its key, for servers and clients alike
}

func newSecurity(config Config, dir string) (s security, err error) {
	if config.ACL {
		s.adminPassword, s.routerPassword, s.permissions = rand.Text(), rand.Text(), Permissions
		if config.Setup == Cluster {
			s.permissions += " " + ClusterPermissions
		}
		if config.Recent {
			s.permissions += " " + FsyncPermissions
		}
	}
	if config.TLS {
		s.pemFile = filepath.Join(dir, "identity.pem")
		s.tls, err = writeIdentity(s.pemFile)
	}
	return s, err
}

// directives are for every server.
func (s security) directives(port string) []string {
	directives := []string{"port " + port}
	if s.tls != nil {
		directives = []string{"port 0", "tls-port " + port, "tls-replication yes", "tls-cluster yes"}
		for _, name := range []string{"tls-cert-file", "tls-key-file", "tls-ca-cert-file"} {
			directives = append(directives, fmt.Sprintf("%s %q", name, s.pemFile))
		}
	}
	if s.adminPassword != "" {
		directives = append(directives, "requirepass "+s.adminPassword)
	}
	return directives
}

// dataDirectives are for all but a Sentinel.
func (s security) dataDirectives() []string {
	if s.adminPassword == "" {
		return nil
	}
	return []string{"masterauth " + s.adminPassword, fmt.Sprintf("user %s on >%s %s", routerUser, s.routerPassword, s.permissions)}
}

func writeIdentity(path string) (*tls.Config, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	template := &x509.Certificate{
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(24 * time.Hour),
		IPAddresses: []net.IP{net.ParseIP(loopback)}, IsCA: true, BasicConstraintsValid: true,
	}
	template.Subject.CommonName = "redistest"
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	if err != nil {
		return nil, err
	}
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return nil, err
	}
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyDER})...)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(both)
	identity := tls.Certificate{Certificate: [][]byte{certificate}, PrivateKey: key}
	return &tls.Config{RootCAs: roots, Certificates: []tls.Certificate{identity}}, os.WriteFile(path, both, 0o600)
}
