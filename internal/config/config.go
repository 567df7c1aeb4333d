// Package config holds the sections of the configuration that the router and
// the NGAP node share, the node's own, and the kinds of value in them. One file
// serves both; package routerconfig adds the router's sections and reads it.
//
// A [Config] is complete and valid: defaults are filled in, and every rule that
// spans keys holds. No error or warning repeats a secret, and reading a
// configuration opens none of the files that it names.
package config

import (
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
)

// Config is the shared part of a valid configuration.
type Config struct {
	Settings

	AMF nf.AMF
	NFs nf.Static
	// NGAP is nil if the file describes no node.
	NGAP *NGAP
}

// File is the shared sections as they are written.
type File struct {
	PLMN     nas.PLMN   `yaml:"plmn" required:"true" doc:"The network that the AMF serves."`
	AMF      amfSection `yaml:"amf" doc:"The identity that all replicas present to other NFs."`
	NGAP     *NGAP      `yaml:"ngap" doc:"The NGAP node, which gNBs connect to. Left out: the router runs alone."`
	Settings `yaml:",inline"`
	nfLists  `yaml:",inline"`
}

// Config makes the domain's values. [Config.Check] completes them.
func (f *File) Config(d *strict.Decoder) Config {
	c := Config{Settings: f.Settings, AMF: f.AMF.identity(f.PLMN), NFs: f.directory(d), NGAP: f.NGAP}
	c.FileKeys().Resolve(d)
	return c
}

// Check applies the rules that span keys, and fills in the defaults that
// follow from other keys.
func (c *Config) Check(d *strict.Decoder) {
	c.check(d)
	if c.SBI.OAuth2 == OAuth2On && !c.Discovers() && !d.Failed("nrf") {
		d.Errorf("sbi.oauth2", "access tokens come from an NRF; set nrf.url")
	}
	if c.NGAP != nil {
		c.NGAP.check(d, c)
	}
}

// Discovers reports whether NFs may exist that the file does not list.
func (c *Config) Discovers() bool { return c.NRF.URL != "" || c.NRFViaSCP() }

// NRFViaSCP reports whether the SCP is to find the NRF. It is not if the file
// lists SMFs and leaves the SCP no choice: such a core needs no NRF.
func (c *Config) NRFViaSCP() bool {
	return c.NRF.URL == "" && c.SBI.SCP.URL != "" && (c.SBI.SCP.DelegatedDiscovery || len(c.NFs[nf.SMF]) == 0)
}
