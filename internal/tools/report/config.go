package report

import (
	"errors"
	"fmt"
	"strings"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
)

// ConfigCheck is the verdict on a configuration file.
type ConfigCheck struct {
	File     string          `json:"file"`
	Valid    bool            `json:"valid"`
	Errors   strict.Problems `json:"errors,omitempty"`
	Warnings []string        `json:"warnings,omitempty"`

	config *routerconfig.Config
}

// NewConfigCheck returns the verdict for what [routerconfig.Load] made of a file.
func NewConfigCheck(file string, c *routerconfig.Config, err error) ConfigCheck {
	if err == nil {
		return ConfigCheck{File: file, Valid: true, Warnings: c.Warnings, config: c}
	}
	problems, ok := errors.AsType[strict.Problems](err)
	if !ok {
		problems = strict.Problems{{File: file, Message: err.Error()}}
	}
	return ConfigCheck{File: file, Errors: problems}
}

// Block implements [Item]. Of a valid file it shows what defaults and the
// environment have made of it.
func (c ConfigCheck) Block() Block {
	if !c.Valid {
		b := Block{Title: "INVALID", Subtitle: c.File, Style: Bad}
		b.Add("error", c.Errors.Strings()...)
		return b
	}
	b, cfg := Block{Title: "VALID", Subtitle: c.File, Style: Good}, c.config
	b.Add("AMF", fmt.Sprintf("%s in PLMN %s, instance %s", cfg.AMF.ID, cfg.AMF.PLMN, cfg.AMF.InstanceID))
	b.Add("gRPC", cfg.GRPC.Listen)
	b.Add("SBI", joinGiven(", advertised as ", cfg.SBI.Listen, cfg.SBI.Advertise))
	b.Add("metrics", cfg.Metrics.Listen)
	if ngap := cfg.NGAP; ngap != nil {
		b.Add("N2", ngap.Listen...)
	}
	b.Add("NRF", cfg.NRF.URL)
	b.Add("SCP", cfg.SBI.SCP.URL)
	for _, t := range append([]nf.Type{nf.AUSF}, nf.Targets...) {
		var ids []string
		for _, instance := range cfg.NFs[t] {
			ids = append(ids, instance.ID)
		}
		b.Add(string(t)+"s", strings.Join(ids, ", "))
	}
	b.Add("reads", cfg.Files()...)
	b.AddStyled(Caution, "warning", c.Warnings...)
	return b
}
