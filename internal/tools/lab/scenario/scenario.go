// Package scenario loads and runs scenario files: a configuration, a UE, some
// uplinks, and what is to become of them. One format serves as the conformance
// suite and for users' own tests; scenarios/README.md describes it.
//
// A [Driver] carries the steps out. [Offline] asks the rules directly, and [Live]
// runs the service among simulated NFs.
package scenario

import (
	"context"
	"time"

	"go.yaml.in/yaml/v3"

	uectx "github.com/amf-router/amf-router/internal/context"
	"github.com/amf-router/amf-router/internal/nas"
	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/routing"
	"github.com/amf-router/amf-router/internal/tools/report"
)

// Scenario is one file.
type Scenario struct {
	Path        string
	Rule        routing.Rule // the bullet that it is about; may be empty
	Description string
	Cases       []*Case
}

// Case is steps that share a router and a UE. No case sees another's changes.
type Case struct {
	Name   string
	Config *routerconfig.Config
	Given  Given
	Steps  []Step

	path string
	ue   *yaml.Node
}

// NewUE returns the UE as it is before the first step. A service gap runs from now.
func (c *Case) NewUE(now time.Time) (*uectx.UE, error) {
	ue, _, err := routerconfig.DecodeUE(c.path, c.ue, now)
	return ue, err
}

// Given is what holds from the start, though neither the configuration nor the
// UE file can say it: NFs and operators bring it about at run time.
type Given struct {
	Subscriptions []N1N2Subscription `yaml:"subscriptions"`
	Correlations  []Correlation      `yaml:"correlations"`
	PCFReplaces   *PCFReplacement    `yaml:"pcf_replaces_dnn"`
	DrainedSMFs   []string           `yaml:"drained_smfs"`
	Overload      bool               `yaml:"overload"`
	UDMDown       bool               `yaml:"udm_down"`
	NRFDown       bool               `yaml:"nrf_down"`
}

// N1N2Subscription is an NF's N1N2MessageSubscribe.
type N1N2Subscription struct {
	Class nf.N1Class `yaml:"class" required:"true"`
	NF    string     `yaml:"nf"` // empty: it gave no name
}

// Correlation is an earlier downlink of an LMF. The UE got the text of its
// correlation ID as Additional information.
type Correlation struct {
	ID  string `yaml:"id" required:"true"`
	LMF string `yaml:"lmf"` // empty: it gave no name
}

// PCFReplacement is a PCF that wants to be asked about unsupported DNNs, and
// about some DNNs of a slice.
type PCFReplacement struct {
	To     nas.DNN    `yaml:"to"` // its answer; empty: it replaces nothing
	SNSSAI nas.SNSSAI `yaml:"snssai"`
	DNNs   []nas.DNN  `yaml:"dnns"`
}

func (p *PCFReplacement) trigger() nf.SMFSelectionTrigger {
	trigger := nf.SMFSelectionTrigger{UnsupportedDNN: true}
	if !p.SNSSAI.IsZero() {
		trigger.Candidates = []nf.SliceDNNs{{SNSSAI: p.SNSSAI, DNNs: p.DNNs}}
	}
	return trigger
}

// Step is one uplink, and what is to come of it.
type Step struct {
	Uplink    Message    `yaml:"uplink"`
	Access    nas.Access `yaml:"access"`
	NFFailure Failure    `yaml:"nf_failure" enum:"unreachable|not_found|refused|no_answer"`
	// Expect has a member for each result. Sessions, unless it is nil, is the
	// IDs of the UE's routing contexts afterwards.
	Expect   Expectations       `yaml:"expect"`
	Sessions []nas.PDUSessionID `yaml:"sessions" min:"1" max:"15"`
}

// Failure is how every NF fails during a step. Empty: they accept.
type Failure string

// The failures.
const (
	Unreachable Failure = "unreachable"
	NotFound    Failure = "not_found"
	Refused     Failure = "refused"
	NoAnswer    Failure = "no_answer"
)

// Driver carries cases out.
type Driver interface {
	// Start returns a router with the case's configuration and UE. An error that
	// wraps [errors.ErrUnsupported], here or in a step, skips the case.
	Start(ctx context.Context, c *Case) (Router, error)
}

// Router is a router with one UE, for the length of a case.
type Router interface {
	// Uplink sends the message of a step, and returns a result for each payload.
	Uplink(ctx context.Context, step *Step) ([]Observation, error)
	// Sessions returns the IDs of the UE's routing contexts, in order.
	Sessions(ctx context.Context) ([]nas.PDUSessionID, error)
	Close() error
}

// Observation is what became of one payload.
type Observation struct {
	report.Result
	// Told is nil if the driver cannot see it. It is then not compared.
	Told *Told
}

// Told is what an SMF, or the NGAP node, learns beside the result.
type Told struct {
	MappedSNSSAI      nas.SNSSAI
	OldSession        nas.PDUSessionID
	SelectionMode     nf.SelectionMode
	Exemption         nf.Exemption
	MARequest         bool
	MAUpgrade         bool
	PathSwitching     bool
	Onboarding        bool
	ControlPlaneOnly  bool
	ReleaseAssistance nas.DDX
}
