package redistest

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"time"

	"github.com/amf-router/amf-router/internal/platform/redisconn"
)

// Section returns the redis section of a configuration file that reaches the
// set-up, as JSON. Passwords are in files.
func (r *Redis) Section(timeout time.Duration) (json.RawMessage, error) {
	return r.DurableSection(timeout, redisconn.Durability{})
}

// DurableSection is [Redis.Section] with a durability.
func (r *Redis) DurableSection(timeout time.Duration, d redisconn.Durability) (json.RawMessage, error) {
	type object = map[string]any
	var err error
	withPassword := func(o object, name, password string) object {
		if password != "" {
			path := filepath.Join(r.dir, name)
			o["password_file"], err = path, errors.Join(err, os.WriteFile(path, []byte(password+"\n"), 0o600))
		}
		return o
	}
	options := r.Options()
	section := withPassword(object{"timeout": timeout.String()}, "router-password", options.Password)
	switch sentinel := options.Sentinel; r.config.Setup {
	case Sentinel:
		section["sentinel"] = withPassword(object{"master": sentinel.Master, "addresses": sentinel.Addresses}, "sentinel-password", sentinel.Password)
	case Cluster:
		section["cluster"] = object{"addresses": options.Cluster}
	default:
		section["url"] = options.URL
	}
	if !d.IsZero() {
		section["durability"] = object{"replicas": d.Replicas, "fsync": d.Fsync}
	}
	if r.config.ACL {
		section["username"] = options.Username
	}
	if file := r.security.pemFile; r.config.TLS {
		section["tls"] = object{"ca": file, "cert": file, "key": file}
	}
	if err != nil {
		return nil, err
	}
	return json.Marshal(section)
}
