package config

import (
	"path/filepath"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

// secretKey is a secret's key, with the key beside it that names its file.
type secretKey struct {
	key    string
	secret *Secret
	file   *string
}

func (s *Settings) secrets() []secretKey {
	secrets := []secretKey{
		{"redis.password", &s.Redis.Password, &s.Redis.PasswordFile},
		{"redis.sentinel.password", &s.Redis.Sentinel.Password, &s.Redis.Sentinel.PasswordFile},
		{"grpc.admin.token", &s.GRPC.Admin.Token, &s.GRPC.Admin.TokenFile},
	}
	for i := range s.GRPC.Nodes {
		node := &s.GRPC.Nodes[i]
		secrets = append(secrets, secretKey{strict.Index("grpc.nodes", i) + ".token", &node.Token, &node.TokenFile})
	}
	return secrets
}

// paths returns every key's value that names a file, given or not.
func (s *Settings) paths() []*string {
	paths := []*string{
		&s.GRPC.TLS.Cert, &s.GRPC.TLS.Key, &s.GRPC.TLS.ClientCA,
		&s.SBI.TLS.Cert, &s.SBI.TLS.Key, &s.SBI.TLS.ClientCA, &s.SBI.TLS.CA, &s.SBI.VerifyTokens.KeyFile,
	}
	if tls := s.Redis.TLS; tls != nil {
		paths = append(paths, &tls.Cert, &tls.Key, &tls.CA)
	}
	for _, secret := range s.secrets() {
		paths = append(paths, secret.file)
	}
	return paths
}

// Files returns the certificates, keys and secret files that the service will read.
func (s *Settings) Files() (files []string) {
	for _, path := range s.paths() {
		if *path != "" {
			files = append(files, *path)
		}
	}
	return files
}

// resolveFiles lets relative paths start from a folder, and ties secrets to their files.
func (s *Settings) resolveFiles(d *strict.Decoder, folder string) {
	for _, path := range s.paths() {
		if *path != "" && !filepath.IsAbs(*path) {
			*path = filepath.Join(folder, *path)
		}
	}
	for _, k := range s.secrets() {
		if *k.file != "" && !k.secret.IsZero() {
			d.Errorf(k.key+"_file", "%s is given too; keep one of them", k.key)
		}
		k.secret.file = *k.file
	}
}
