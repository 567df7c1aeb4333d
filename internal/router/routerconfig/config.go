// Package routerconfig reads the two kinds of file that people write: the
// configuration, which is the sections of package config and the router's own,
// and the UE file. Both are YAML, and so may be JSON.
//
// What it returns is complete and valid. What it refuses comes with all errors
// at once, as [strict.Problems].
package routerconfig

import (
	"os"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/config"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/platform/reload"
	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/routing"
)

// Config is a valid configuration.
type Config struct {
	config.Config
	Router

	Policy routing.Policy
	// SubscriptionTTL is how long what the UDM said is used.
	SubscriptionTTL time.Duration
	// AMPolicyAssociation says whether an AM policy association is made at the PCF.
	AMPolicyAssociation bool
	// RejectDuringHandover says whether a transfer during an N2 handover gets 409.
	RejectDuringHandover bool

	// Warnings say what is doubtful, each with its file and line.
	Warnings []string
	// RoutingWarnings are those of them that are about the policy or the NFs.
	RoutingWarnings []string

	digest reload.Digest // of the file's content
}

// configFile is the configuration as it is written.
type configFile struct {
	config.File `yaml:",inline"`
	Router      `yaml:",inline"`
	Policy      policySection `yaml:"policy" doc:"The operator's choices."`
}

// overrides are the environment variables that replace a key.
var overrides = []struct{ variable, key string }{
	{"AMF_ROUTER_REDIS_URL", "redis.url"},
	{"AMF_ROUTER_GRPC_LISTEN", "grpc.listen"},
	{"AMF_ROUTER_SBI_LISTEN", "sbi.listen"},
	{"AMF_ROUTER_SBI_ADVERTISE", "sbi.advertise"},
	{"AMF_ROUTER_METRICS_LISTEN", "metrics.listen"},
}

// Load reads a configuration file, with the process's environment.
func Load(path string) (*Config, error) {
	data, err := strict.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is [Load] for a file that has been read. Errors cite name, and
// relative paths in the file start from its folder.
func Parse(name string, data []byte) (*Config, error) {
	root, err := strict.Parse(name, data)
	if err != nil {
		return nil, err
	}
	if hasKey(root, "supi") && !hasKey(root, "plmn") {
		return nil, strict.Problems{{File: name, Message: "this is a UE file, not a configuration: it has supi, and no plmn"}}
	}
	d := NewDecoder(name)
	d.Environment = os.LookupEnv
	var file configFile
	d.Decode(root, &file)
	for _, o := range overrides {
		if text := os.Getenv(o.variable); text != "" {
			d.Override(&file, o.key, text, "$"+o.variable)
		}
	}
	c, err := file.finish(d)
	if err != nil {
		return nil, err
	}
	c.digest = reload.DigestOf(data)
	return c, nil
}

func hasKey(mapping *yaml.Node, key string) bool {
	for pair := range slices.Chunk(mapping.Content, 2) {
		if pair[0].Value == key {
			return true
		}
	}
	return false
}

// Decode reads a configuration that is part of another file. The environment
// plays no part in it.
func Decode(name string, node *yaml.Node) (*Config, error) {
	d := NewDecoder(name)
	var file configFile
	d.Decode(node, &file)
	return file.finish(d)
}

// Default returns the configuration of a file that names only the PLMN, less
// its warnings. Whoever then changes SBI.Listen sets or clears SBI.Advertise too.
func Default(plmn nas.PLMN) *Config {
	d := NewDecoder("")
	var file configFile
	d.Decode(nil, &file)
	file.PLMN = plmn
	return file.build(d)
}

func (f *configFile) finish(d *strict.Decoder) (*Config, error) {
	c := f.build(d)
	if err := d.Err(); err != nil {
		return nil, err
	}
	c.Warnings = d.Warnings()
	return c, nil
}

// build checks the rules that span keys, and makes the domain's values.
func (f *configFile) build(d *strict.Decoder) *Config {
	f.GRPC.fileKeys().Resolve(d)
	c := &Config{
		Config:               f.Config(d),
		Router:               f.Router,
		SubscriptionTTL:      f.Policy.SubscriptionTTL,
		AMPolicyAssociation:  f.Policy.AMPolicyAssociation,
		RejectDuringHandover: f.Policy.RejectDuringHandover,
	}
	c.Policy = f.Policy.policy(d, c)
	c.RoutingWarnings = d.Warnings()
	config.CheckListeners(d, config.Listener{Key: "grpc.listen", Address: c.GRPC.Listen},
		config.Listener{Key: "sbi.listen", Address: c.SBI.Listen}, config.Listener{Key: "metrics.listen", Address: c.Metrics.Listen})
	c.GRPC.check(d)
	c.Check(d)
	return c
}

// Files returns the certificates, keys and secret files that the service will read.
func (c *Config) Files() []string {
	return append(c.GRPC.fileKeys().Files(), c.FileKeys().Files()...)
}
