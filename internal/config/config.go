// Package config reads the two kinds of file that people write: the
// configuration and the UE file. Both are YAML, and so may be JSON.
//
// What it returns is complete and valid: defaults are filled in, and every rule
// that spans keys holds. What it refuses comes with all errors at once, as
// [strict.Problems]. No error or warning repeats a secret, and reading a
// configuration opens none of the files that it names.
package config

import (
	"crypto/sha256"
	"os"
	"path/filepath"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/routing"
)

// Config is a valid configuration.
type Config struct {
	Settings

	AMF    nf.AMF
	Policy routing.Policy
	NFs    nf.Static
	// SubscriptionTTL is how long what the UDM said is used.
	SubscriptionTTL time.Duration
	// AMPolicyAssociation says whether an AM policy association is made at the PCF.
	AMPolicyAssociation bool

	// Warnings say what is doubtful, each with its file and line.
	Warnings []string
	// RoutingWarnings are those of them that are not about [Settings].
	RoutingWarnings []string

	digest digest // of the file's content
}

// configFile is the configuration as it is written.
type configFile struct {
	PLMN     nas.PLMN   `yaml:"plmn" required:"true" doc:"The network that the router serves."`
	AMF      amfSection `yaml:"amf" doc:"The identity that all replicas present to other NFs."`
	Settings `yaml:",inline"`
	nfLists  `yaml:",inline"`
	Policy   policySection `yaml:"policy" doc:"The operator's choices."`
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
	c.digest = sha256.Sum256(data)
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

// NewDecoder returns a strict decoder that also reads [nas.SNSSAI], [nas.DNN],
// [nas.TAC], [nas.PLMN] and [nas.Access], as the files of this package spell them.
func NewDecoder(name string) *strict.Decoder {
	return &strict.Decoder{File: name, Formats: formats}
}

// Discovers reports whether NFs may exist that the file does not list.
func (s *Settings) Discovers() bool { return s.NRF.URL != "" || s.SBI.SCP.DelegatedDiscovery }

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
	f.resolveFiles(d, filepath.Dir(d.File))
	c := &Config{
		Settings:            f.Settings,
		AMF:                 f.AMF.identity(f.PLMN),
		NFs:                 f.directory(d),
		SubscriptionTTL:     f.Policy.SubscriptionTTL,
		AMPolicyAssociation: f.Policy.AMPolicyAssociation,
	}
	c.Policy = f.Policy.policy(d, c)
	c.RoutingWarnings = d.Warnings()
	c.check(d)
	return c
}
