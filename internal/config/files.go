package config

import (
	"path/filepath"
	"slices"

	"github.com/amf-router/amf-router/internal/platform/strict"
)

// FileKeys points at the keys of some sections that name files, given or not.
type FileKeys struct {
	Paths   []*string
	Secrets []SecretKey
}

// SecretKey is a secret's key, with the key beside it that names its file.
type SecretKey struct {
	Key    string
	Secret *Secret
	File   *string
}

// FileKeys returns those of the shared sections.
func (c *Config) FileKeys() FileKeys {
	sbi, redis := &c.SBI, &c.Redis
	keys := FileKeys{
		Paths: []*string{&sbi.TLS.Cert, &sbi.TLS.Key, &sbi.TLS.ClientCA, &sbi.TLS.CA, &sbi.VerifyTokens.KeyFile},
		Secrets: []SecretKey{
			{"redis.password", &redis.Password, &redis.PasswordFile},
			{"redis.sentinel.password", &redis.Sentinel.Password, &redis.Sentinel.PasswordFile},
		},
	}
	if tls := redis.TLS; tls != nil {
		keys.Paths = append(keys.Paths, &tls.Cert, &tls.Key, &tls.CA)
	}
	if ngap := c.NGAP; ngap != nil {
		keys.Secrets = append(keys.Secrets, SecretKey{"ngap.storage_key", &ngap.StorageKey, &ngap.StorageKeyFile})
	}
	return keys
}

// given returns the keys that have a value.
func (k FileKeys) given() []*string {
	paths := slices.Clone(k.Paths)
	for _, secret := range k.Secrets {
		paths = append(paths, secret.File)
	}
	return slices.DeleteFunc(paths, func(path *string) bool { return *path == "" })
}

// Files returns the files that the keys name.
func (k FileKeys) Files() (files []string) {
	for _, path := range k.given() {
		files = append(files, *path)
	}
	return files
}

// Resolve lets relative paths start from the folder of the decoder's file, and
// ties secrets to their files.
func (k FileKeys) Resolve(d *strict.Decoder) {
	for _, path := range k.given() {
		if !filepath.IsAbs(*path) {
			*path = filepath.Join(filepath.Dir(d.File), *path)
		}
	}
	for _, s := range k.Secrets {
		if *s.File != "" && !s.Secret.IsZero() {
			d.Errorf(s.Key+"_file", "%s is given too; keep one of them", s.Key)
		}
		s.Secret.file = *s.File
	}
}
